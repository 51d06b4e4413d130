#ifndef DP_GROUPS_PROBE_H
#define DP_GROUPS_PROBE_H

#include "engine/groups/net.h"

/* Returns whether it dropped a label or found a better state. */
INTERNAL bool probe_labels(cost_net *net);

#endif
