/* A start for the search: carries excess along the variables in their order, cancelling what it meets.
 *
 * Any flow is a valid start. This one reads memory in order, and leaves far fewer roots. */
#include "engine/flow/network.h"

static inline weight send_along(network *net, arc out, weight most) {
    weight amount = w_min(most, net->residual[out.slot]);
    shift_residual(net, out.slot, amount);
    add_excess(net, out.head, amount);
    return amount;
}

static void carry_excess(network *net, int32_t v, bool backwards) {
    int32_t literal = literal_of(v, w_is_negative(net->excess[v]));
    weight left = excess_at(net, literal);
    rt_tick(net->rt, 2 + network_degree(net, literal));
    FOR_ARCS(out, net, literal) {
        weight deficit = excess_at(net, out.head ^ 1);
        if (w_is_positive(deficit)) left = w_sub(left, send_along(net, out, w_min(left, deficit)));
    }
    FOR_ARCS(out, net, literal) {
        if (w_is_zero(left)) break;
        if ((variable_of(out.head) < v) == backwards) left = w_sub(left, send_along(net, out, left));
    }
    net->excess[v] = w_neg_if(left, is_negative(literal));
}

static void sweep_excess(network *net, bool backwards) {
    enum { AHEAD = 8 };
    const int32_t step = backwards ? -1 : 1;
    for (int32_t left = net->size, v = backwards ? left - 1 : 0; left > 0; left--, v += step) {
        int32_t coming = literal_of(v + AHEAD * step, false);
        if (left > AHEAD && !w_is_zero(net->excess[variable_of(coming)]) && worth_prefetching(net, coming)) {
            FOR_ARCS(out, net, coming) {
                PREFETCH(&net->excess[variable_of(out.head)]);
                PREFETCH(&net->residual[out.slot]);
            }
        }
        if (!w_is_zero(net->excess[v])) carry_excess(net, v, backwards);
    }
}
