#ifndef DP_GROUPS_PEEL_H
#define DP_GROUPS_PEEL_H

#include "engine/groups/net.h"

INTERNAL void peel_groups(cost_net *net);

#endif
