#ifndef DP_GROUPS_SEARCH_H
#define DP_GROUPS_SEARCH_H

#include "engine/groups/net.h"

/* Both anneal over labels from the known state for about `ticks`, or until a state at `goal` or below is
 * found, and write the best state that they saw into the trial state. The first is for a component without
 * tables. */
INTERNAL void search_groups(labelling *l, weight goal, int64_t ticks);
INTERNAL void search_net(cost_net *net, weight goal, int64_t ticks);

#endif
