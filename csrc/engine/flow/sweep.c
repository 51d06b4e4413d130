/* A start for the search: carries excess along the variables in their order, cancelling what it meets.
 *
 * Any flow is a valid start. This one reads memory in order, and leaves far fewer roots. */
#include "engine/flow/sweep.h"

static inline weight send_along(network *net, arc out, weight most) {
    weight amount = even_part(net, w_min(most, net->residual[out.slot]));
    shift_residual(net, out.slot, amount);
    add_excess(net, out.head, amount);
    return amount;
}

/* Without `rank`, the variables are in their own order. */
static inline bool leads_onward(const network *net, int32_t v, arc out, const int32_t *rank, bool backwards) {
    const int32_t head = variable_of(out.head);
    return (rank ? rank[head] < rank[v] : head < v) == backwards && is_open(net, out.slot);
}

/* Cancels against the deficits ahead, and passes the rest on. A deficit behind has already used up its
 * arcs to here. */
static inline void carry_excess(network *net, int32_t v, const int32_t *rank, bool backwards) {
    const int32_t literal = literal_of(v, w_is_negative(net->excess[v]));
    weight left = w_abs(net->excess[v]);
    rt_tick(net->rt, 2 + network_degree(net, literal));
    FOR_ARCS(out, net, literal) {
        if (!leads_onward(net, v, out, rank, backwards)) continue;
        const weight there = net->excess[variable_of(out.head)];
        if (w_is_negative(there) == is_negative(out.head) || w_is_zero(there)) continue;
        left = w_sub(left, send_along(net, out, w_min(left, w_abs(there))));
        if (w_is_zero(left)) break;
    }
    FOR_ARCS(out, net, literal) {
        if (w_is_zero(left)) break;
        if (leads_onward(net, v, out, rank, backwards)) left = w_sub(left, send_along(net, out, left));
    }
    net->excess[v] = w_neg_if(left, is_negative(literal));
}

void sweep_excess(network *whole, bool backwards) {
    network local = *whole,
            *net = &local; /* no store can change a local's pointers, so they stay in registers */
    enum { AHEAD = 8 };
    const int32_t step = backwards ? -1 : 1;
    const bool is_scattered = net->far_couplings > net->num_slots / 8;
    for (int32_t left = net->size, v = backwards ? left - 1 : 0; left > 0; left--, v += step) {
        int32_t coming = literal_of(v + AHEAD * step, false);
        if (is_scattered && left > AHEAD && !w_is_zero(net->excess[variable_of(coming)]) &&
            worth_prefetching(net, coming)) {
            FOR_ARCS(out, net, coming) {
                PREFETCH(&net->excess[variable_of(out.head)]);
                PREFETCH(&net->residual[out.slot]);
            }
        }
        if (!w_is_zero(net->excess[v])) carry_excess(net, v, NULL, backwards);
    }
}

void sweep_breadth_first(network *net) {
    int32_t *rank = RT_ZEROED(net->rt, int32_t, net->size), *order = RT_NEW(net->rt, int32_t, net->size);
    for (int32_t start = 0, count = 0, next = 0; start < net->size; start++) {
        if (rank[start]) continue;
        order[count] = start;
        for (rank[start] = ++count; next < count; next++) {
            int32_t literal = literal_of(order[next], false);
            rt_tick(net->rt, 2 + network_degree(net, literal));
            FOR_ARCS(out, net, literal) {
                if (rank[variable_of(out.head)]) continue;
                order[count] = variable_of(out.head);
                rank[variable_of(out.head)] = ++count;
            }
        }
    }
    for (int pass = 0; pass < 2; pass++) {
        for (int32_t i = 0; i < net->size; i++) {
            int32_t v = order[pass ? i : net->size - 1 - i];
            if (!w_is_zero(net->excess[v])) carry_excess(net, v, rank, !pass);
        }
    }
    rt_free(net->rt, rank);
    rt_free(net->rt, order);
}
