#ifndef DP_GROUPS_NARROW_H
#define DP_GROUPS_NARROW_H

#include "engine/groups/net.h"

/* Drops what labels it can from a network, which it frees. Returns a lower bound. */
INTERNAL weight narrow_labels(cost_net *net);

#endif
