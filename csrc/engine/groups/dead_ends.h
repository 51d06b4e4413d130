#ifndef DP_GROUPS_DEAD_ENDS_H
#define DP_GROUPS_DEAD_ENDS_H

#include "engine/groups/net.h"

INTERNAL void drop_dead_ends(cost_net *net);

#endif
