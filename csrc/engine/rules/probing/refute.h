#ifndef DP_PROBING_REFUTE_H
#define DP_PROBING_REFUTE_H

#include "engine/flow/network.h"

/* The residual network among the `count` variables listed. `position` is scratch, and all zero. */
INTERNAL network *induce_network(const network *net, const int32_t *variables, int32_t count,
                                 int32_t *position);
/* Whether every state of a network without excess is shown to lie more than `slack` above its bound. */
INTERNAL bool exceeds_slack(network *net, weight slack, int64_t tick_limit);

#endif
