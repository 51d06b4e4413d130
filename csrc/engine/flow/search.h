#ifndef DP_FLOW_SEARCH_H
#define DP_FLOW_SEARCH_H

#include "engine/flow/network.h"

/* Finds a maximum flow, unless time runs out. The forest then holds the literals true in every optimum. */
INTERNAL bool network_solve(network *net);

typedef enum flow_outcome { FLOW_MAXIMAL, FLOW_ENOUGH, FLOW_ABANDONED } flow_outcome;

/* In a network without excess, solves for the case that `literal` is true. Stops early when `gain`
 * exceeds `enough`, or at `tick_limit`. If maximal, `reached` lists the literals that
 * hold in every optimum of that case. Retract or commit before the next assumption. */
INTERNAL flow_outcome network_assume(network *net, int32_t literal, weight enough, int64_t tick_limit);
INTERNAL void network_retract(network *net);
/* Makes the assumption permanent, and disconnects the variables that it labelled. */
INTERNAL void network_commit(network *net);

#endif
