#ifndef DP_GROUPS_PROBE_H
#define DP_GROUPS_PROBE_H

#include "engine/groups/net.h"

/* Both return whether they dropped a label or found a better state. The first sets `is_near` if one label
 * closes so much of the gap that a few together may close it all, which is what the second tries. */
INTERNAL bool probe_labels(cost_net *net, bool *is_near);
INTERNAL bool probe_deeply(cost_net *net);

#endif
