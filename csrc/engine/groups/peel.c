/* A neighbour's label raises some of a group's labels above the minimum of its column. If all neighbours
 * together can raise fewer than K of the K cheapest labels, one of those is at every minimum, and no other
 * label does better. If the K cost the same, the group's minimum is that cost plus the columns' minima, and
 * the group goes: a vertex with fewer neighbours than colours. */
#include "engine/groups/peel.h"

#include "engine/groups/known.h"
#include "engine/groups/ledger.h"

typedef struct peeling {
    cost_net *net;
    int32_t *at;
    int32_t count, *order; /* the group's labels, cheapest first */
    int32_t *raised;       /* raised[k]: the most of order[0..k] that the neighbours so far can raise */
    int32_t *by_one;       /* the same for one neighbour */
} peeling;

static void order_by_cost(peeling *p, int32_t i) {
    const weight *cost = p->net->cost + p->net->first[i];
    p->count = 0;
    for (int32_t r = 0; r < num_labels(p->net, i); r++) {
        if (p->net->dropped[p->net->first[i] + r]) continue;
        int32_t k = p->count++;
        for (; k && w_less(cost[r], cost[p->order[k - 1]]); k--) p->order[k] = p->order[k - 1];
        p->order[k] = r;
        rt_tick(p->net->l->rt, p->count - k);
    }
}

static weight column_minimum(const peeling *p, const table_view *t, int32_t s) {
    weight least = *entry_at(t, p->order[0], s);
    for (int32_t k = 1; k < p->count; k++) least = w_min(least, *entry_at(t, p->order[k], s));
    return least;
}

/* The least K that the neighbours cannot cover, or 0. */
static int32_t labels_needed(peeling *p, int32_t i) {
    const cost_net *net = p->net;
    int32_t needed = 1;
    for (int32_t k = 0; k < p->count; k++) p->raised[k] = 0;
    FOR_LINKS(link, net, i) {
        const table_view t = view_of(net, *link);
        if (net->gone[t.other]) continue;
        for (int32_t k = 0; k < p->count; k++) p->by_one[k] = 0;
        for (int32_t s = 0; s < t.other_size; s++) {
            if (net->dropped[t.other_first + s]) continue;
            const weight least = column_minimum(p, &t, s);
            for (int32_t k = 0, raised = 0; k < p->count; k++) {
                raised += w_less(least, *entry_at(&t, p->order[k], s));
                if (raised > p->by_one[k]) p->by_one[k] = raised;
            }
        }
        rt_tick(net->l->rt, 4 + (int64_t)p->count * t.other_size);
        for (int32_t k = 0; k < p->count; k++) p->raised[k] += p->by_one[k];
        while (p->raised[needed - 1] >= needed)
            if (++needed > p->count) return 0;
    }
    return needed;
}

static void minimise_out(peeling *p, int32_t i) {
    cost_net *net = p->net;
    ledger_open_page(net, i);
    net->bound = w_add(net->bound, net->cost[net->first[i] + p->order[0]]);
    FOR_LINKS(link, net, i) {
        const table_view t = view_of(net, *link);
        weight *cost = net->cost + t.other_first;
        for (int32_t s = 0; s < t.other_size && !net->gone[t.other]; s++)
            cost[s] = w_add(cost[s], column_minimum(p, &t, s));
    }
}

static void peel_group(peeling *p, int32_t i) {
    cost_net *net = p->net;
    const weight *cost = net->cost + net->first[i];
    order_by_cost(p, i);
    const int32_t needed = labels_needed(p, i);
    if (!needed) return;
    const weight dearest = cost[p->order[needed - 1]];
    while (p->count > needed && w_outweighs(cost[p->order[p->count - 1]], dearest, net->l->r->strict))
        drop_dominated(net, i, p->order[--p->count], p->at);
    if (p->count > 1 && w_equal(dearest, cost[p->order[0]])) minimise_out(p, i);
}

void peel_groups(cost_net *net) {
    labelling *l = net->l;
    int32_t *room = RT_NEW(l->rt, int32_t, 3 * (size_t)net->widest);
    peeling p = {net, positions_of(net, l->known), 0, room, room + net->widest, room + 2 * net->widest};
    const int32_t at_first = net->num_changes;
    uint8_t *settled = RT_ZEROED(l->rt, uint8_t, net->size);
    for (int32_t before = -1; before != net->num_changes && !out_of_work(l->r);) {
        before = net->num_changes;
        for (int32_t i = 0; i < net->size && !out_of_work(l->r); i++) {
            if (settled[i] || net->gone[i]) continue;
            const int32_t changes = net->num_changes;
            peel_group(&p, i);
            settled[i] = true;
            if (net->num_changes == changes) continue;
            FOR_LINKS(link, net, i) settled[view_of(net, *link).other] = false;
        }
        rt_tick(l->rt, net->size / 4);
    }
    count_step(l, DP_PEELING, net->num_changes - at_first);
    void *blocks[] = {room, p.at, settled};
    RT_FREE_ALL(l->rt, blocks);
}
