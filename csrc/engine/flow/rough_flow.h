#ifndef DP_FLOW_ROUGH_FLOW_H
#define DP_FLOW_ROUGH_FLOW_H

#include "engine/flow/network.h"
#include "engine/input.h"

/* Both take a network that is open and has no couplings yet. */
INTERNAL bool is_worth_relaxing(const network *net, const dp_model *input);
/* Gives coupling i the residuals of slots 2 i and 2 i + 1, with most of a maximum flow in them. Its head is
 * the negative literal if quadratic[i] > 0. The arcs are left to be placed. */
INTERNAL void network_fill_with_flow(network *net, const source *in);

#endif
