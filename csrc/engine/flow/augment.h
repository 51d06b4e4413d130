#ifndef DP_FLOW_AUGMENT_H
#define DP_FLOW_AUGMENT_H

#include "engine/flow/network.h"

/* Leaves in `orphans` the literals that lost their tree arc or their excess. */
INTERNAL void augment(network *net, int32_t tail, arc bridge);

#endif
