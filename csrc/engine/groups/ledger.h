/* What is needed to give a label to each group that was minimised out.
 *
 * Minimising out agrees with the model only on states that obey the groups, so it never leaves the rule. A
 * page holds one group, and the factors that it was in at the time. */
#ifndef DP_GROUPS_LEDGER_H
#define DP_GROUPS_LEDGER_H

#include "engine/groups/net.h"

typedef struct factor_axis {
    int32_t place; /* the group's position in the network that the factor came from */
    int32_t group, size;
    const int32_t *labels;
    size_t stride;
} factor_axis;

/* A table over any number of groups; the last axis varies fastest. */
typedef struct cost_factor {
    weight *values;
    size_t num_values;
    int32_t arity;
    factor_axis axes[];
} cost_factor;

typedef struct ledger {
    VECTOR(cost_factor *) factors;
    int_vector pages;    /* where each begins in `factors`, with the costs of the group's own labels */
    int64_t wide_values; /* held by factors of more than two groups */
} ledger;

/* A factor over the groups at `places`, with its values not set. */
INTERNAL cost_factor *factor_new(const cost_net *net, const int32_t *places, int32_t arity);
INTERNAL void factor_free(runtime *rt, cost_factor *factor);
/* Marks group i as gone, and opens its page with copies of its costs and its tables. */
INTERNAL void ledger_open_page(cost_net *net, int32_t i);
/* Completes the known state, last page first, and drops the other labels of each group whose neighbours are
 * all decided. Then frees the pages. */
INTERNAL void ledger_settle(labelling *l);

#endif
