#ifndef DP_FLOW_FROM_INPUT_H
#define DP_FLOW_FROM_INPUT_H

#include "engine/flow/network.h"
#include "engine/input.h"

/* The network of the caller's arrays, perhaps with some flow in it already. Sets the model's constant. */
INTERNAL network *network_of_input(runtime *rt, const source *in, weight *constant);

#endif
