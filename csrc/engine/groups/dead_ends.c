/* Label r is a dead end if another label t of its group does as well whatever the neighbours are:
 *
 *     c(r) - c(t) + sum_j min_s [c(r, s) - c(t, s)] >= 0.
 *
 * Labels go one at a time, so two that tie cannot remove each other. */
#include "engine/groups/dead_ends.h"

#include "engine/groups/known.h"

/* `margin` starts as the difference beside the known state. Each table then swaps its term for the minimum,
 * which only lowers it, so most pairs fail after a table or two. */
static bool always_does_as_well(cost_net *net, int32_t i, int32_t t, int32_t r, const int32_t *at,
                                weight margin) {
    const bool strict = net->l->r->strict;
    FOR_LINKS(link, net, i) {
        if (!w_outweighs(margin, W_ZERO, strict)) return false;
        const table_view view = view_of(net, *link);
        const int32_t known = at[view.other];
        const weight counted = w_sub(*entry_at(&view, r, known), *entry_at(&view, t, known));
        weight least = counted;
        for (int32_t s = 0; s < view.other_size; s++) {
            if (!net->dropped[view.other_first + s])
                least = w_min(least, w_sub(*entry_at(&view, r, s), *entry_at(&view, t, s)));
        }
        margin = w_add(margin, w_sub(least, counted));
        rt_tick(net->l->rt, 3 + view.other_size);
    }
    return w_outweighs(margin, W_ZERO, strict);
}

void drop_dead_ends(cost_net *net) {
    labelling *l = net->l;
    const int64_t limit = step_limit(l, 1e5 + 30 * (double)net->num_entries);
    int32_t *at = positions_of(net, l->known);
    weight *costs = RT_NEW(l->rt, weight, net->widest);
    for (int32_t i = 0; i < net->size; i++) {
        const int32_t count = num_labels(net, i);
        const uint8_t *dropped = net->dropped + net->first[i];
        local_costs(net, i, at, costs);
        for (int32_t r = count - 1; r >= 0 && !is_past(l, limit); r--) {
            for (int32_t t = 0; t < count && !dropped[r]; t++) {
                if (t == r || dropped[t] || !always_does_as_well(net, i, t, r, at, w_sub(costs[r], costs[t])))
                    continue;
                drop_dominated(net, i, r, at);
                count_step(l, DP_DEAD_ENDS, 1);
            }
            rt_tick(l->rt, count);
        }
    }
    rt_free(l->rt, at);
    rt_free(l->rt, costs);
}
