#ifndef DP_GROUPS_COMPACT_H
#define DP_GROUPS_COMPACT_H

#include "engine/groups/net.h"

/* What is left of some groups, listed in ascending order, or with NULL of all. No table may join them to the
 * others. Groups with one label are absorbed, and noted in the trial state. The old bound is not included. */
INTERNAL cost_net *net_compact(cost_net *net, const int32_t *members, int32_t count);
/* Replaces a network by all that is left of it. */
INTERNAL void net_shrink(cost_net **net);

#endif
