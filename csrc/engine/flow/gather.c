/* Moves every deficit towards the nearest excess in one sweep, merging deficits on the way.
 *
 * Augmenting paths are quadratic where many small amounts must travel the same long way. A sweep
 * carries them together, and never lowers the bound. */
#include "engine/flow/gather.h"

void gather_deficits(network *net) {
    int32_t *distance = RT_ZEROED(net->rt, int32_t, 2 * (size_t)net->size);
    int32_t *order = RT_NEW(net->rt, int32_t, 2 * (size_t)net->size), count = 0;
    for (int32_t v = 0; v < net->size; v++) {
        if (w_is_zero(net->excess[v])) continue;
        order[count] = literal_of(v, w_is_negative(net->excess[v]));
        distance[order[count++]] = 1;
    }
    for (int32_t i = 0; i < count; i++) {
        int32_t literal = order[i];
        rt_tick(net->rt, 1 + network_degree(net, literal));
        FOR_ARCS(out, net, literal) {
            if (distance[out.head] || !is_open(net, out.slot)) continue;
            distance[out.head] = distance[literal] + 1;
            order[count++] = out.head;
        }
    }
    while (count && distance[order[--count]] > 1) {
        int32_t literal = order[count];
        if (!w_is_negative(excess_at(net, literal))) continue;
        rt_tick(net->rt, 1 + network_degree(net, literal));
        FOR_ARCS(out, net, literal) {
            if (distance[out.head] != distance[literal] - 1) continue;
            weight amount =
                even_part(net, w_min(w_neg(excess_at(net, literal)), net->residual[out.slot ^ 1]));
            shift_residual(net, out.slot ^ 1, amount);
            add_excess(net, literal, amount);
            add_excess(net, out.head, w_neg(amount));
        }
    }
    rt_free(net->rt, distance);
    rt_free(net->rt, order);
}
