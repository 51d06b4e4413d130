#ifndef DP_GROUPS_REFUTE_H
#define DP_GROUPS_REFUTE_H

#include "engine/groups/net.h"

/* An attempt to show that no state with a given label is at or under the ceiling. */
typedef struct refutation {
    weight ceiling;
    weight reached;     /* the bound with that label alone */
    int64_t tick_limit; /* until then, it may go on to hold other labels in turn */
} refutation;

/* Unless the label at position r of group i is refuted, leaves a trial state that has it. */
INTERNAL bool refutes_label(cost_net *net, int32_t i, int32_t r, refutation *attempt);

#endif
