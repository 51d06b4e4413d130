#ifndef DP_FLOW_CHECK_H
#define DP_FLOW_CHECK_H

#include "engine/flow/network.h"

INTERNAL void network_check(network *net, bool forest_is_whole);

#endif
