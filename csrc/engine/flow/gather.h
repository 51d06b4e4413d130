#ifndef DP_FLOW_GATHER_H
#define DP_FLOW_GATHER_H

#include "engine/flow/network.h"

INTERNAL void gather_deficits(network *net);

#endif
