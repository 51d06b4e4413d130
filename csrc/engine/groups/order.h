#ifndef DP_GROUPS_ORDER_H
#define DP_GROUPS_ORDER_H

#include "engine/groups/net.h"

enum { UNORDERED = INT32_MAX };

/* An order in which to minimise groups out. Each leaves its neighbours joined to each other. */
typedef struct group_order {
    cost_net *net;
    int_vector groups;
    int32_t *turn;      /* by group; UNORDERED if its table would be too large */
    int_vector *scopes; /* by group: its neighbours at its turn */
} group_order;

/* No group and its scope have more than `largest` states together. */
INTERNAL group_order order_groups(cost_net *net, int64_t largest);
INTERNAL void group_order_free(group_order *o);

/* The number of states of a group and its scope, or some number above `most`. */
static inline int64_t joint_size(const group_order *o, int32_t i, int64_t most) {
    int64_t size = num_labels(o->net, i);
    for (size_t k = 0; k < o->scopes[i].size && size <= most; k++)
        size *= num_labels(o->net, o->scopes[i].at[k]);
    return size;
}

#endif
