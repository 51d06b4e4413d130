/* Hands the groups to the annealer, from the model's couplings or from a network's tables. */
#include "engine/groups/search.h"

#include "engine/groups/anneal.h"
#include "engine/groups/known.h"

enum { ROUGH_BITS = 57 };

static label_graph graph_new(runtime *rt, int32_t size, const int32_t *first) {
    return (label_graph){.size = size,
                         .first = first,
                         .cost = RT_NEW(rt, int64_t, first[size]),
                         .first_arc = RT_ZEROED(rt, size_t, first[size] + 1)};
}

static void graph_free(runtime *rt, label_graph *g) {
    void *blocks[] = {g->cost, g->first_arc, g->arcs.at};
    RT_FREE_ALL(rt, blocks);
}

void search_groups(labelling *l, weight goal, int64_t ticks) {
    const hot_form *f = l->f;
    const partition *p = l->p;
    /* Group i takes the places from p->first[i] + i, with "none" last. */
    int32_t *first = RT_NEW(l->rt, int32_t, p->count + 1), *at = RT_NEW(l->rt, int32_t, p->count);
    int32_t *place = RT_NEW(l->rt, int32_t, f->size + p->count);
    weight total = p->total;
    for (int32_t i = 0; i <= p->count; i++) first[i] = p->first[i] + i;
    for (int32_t k = 0; k < f->size; k++) {
        place[p->members[k]] = k + p->group_of[p->members[k]];
        total = w_add(total, w_abs(f->linear[k]));
    }
    const int shift = w_bit_length(total) - ROUGH_BITS;
    label_graph g = graph_new(l->rt, p->count, first);
    for (int32_t i = 0; i < p->count; i++) {
        for (int32_t k = p->first[i]; k < p->first[i + 1]; k++) {
            const int32_t u = p->members[k];
            g.cost[k + i] = w_rough(f->linear[u], shift);
            FOR_COUPLINGS(e, f, u) {
                const int32_t v = f->place[e->node];
                if (p->group_of[v] != i)
                    VECTOR_PUSH(l->rt, g.arcs,
                                ((label_arc){w_rough(form_coupling(f, u, e), shift), place[v]}));
            }
            g.first_arc[k + i + 1] = g.first_arc[k + i + 2] = g.arcs.size;
            rt_tick(l->rt, 2 + form_degree(f, u));
        }
        g.cost[place[none_of(l, i)] = first[i + 1] - 1] = 0;
        at[i] = place[l->known[i]];
    }
    anneal_labels(l, &g, at, w_rough(goal, shift), ticks);
    for (int32_t i = 0; i < p->count; i++)
        l->trial[i] = at[i] == first[i + 1] - 1 ? none_of(l, i) : p->members[at[i] - i];
    graph_free(l->rt, &g);
    void *blocks[] = {first, at, place};
    RT_FREE_ALL(l->rt, blocks);
}

/* Enough to shift by so that the terms of any state sum to less than 2^ROUGH_BITS. */
static int rough_shift(const cost_net *net) {
    weight bits = W_ZERO;
    for (int32_t k = 0; k < net->first[net->size]; k++) bits = w_or(bits, net->cost[k]);
    for (int32_t k = 0; (size_t)k < net->tables.size; k++) {
        const table_view t = view_of(net, 2 * k);
        const size_t count = (size_t)num_labels(net, net->tables.at[k].ends[0]) * (size_t)t.other_size;
        for (size_t cell = 0; cell < count; cell++) bits = w_or(bits, t.entries[cell]);
    }
    return w_bit_length(bits) + w_bit_length(w_from(net->size + (int64_t)net->tables.size)) - ROUGH_BITS;
}

void search_net(cost_net *net, weight goal, int64_t ticks) {
    labelling *l = net->l;
    const int shift = rough_shift(net);
    label_graph g = graph_new(l->rt, net->size, net->first);
    int32_t *at = positions_of(net, l->known);
    for (int32_t i = 0; i < net->size; i++) {
        at[i] += net->first[i];
        for (int32_t r = 0, k = net->first[i]; k < net->first[i + 1]; r++, k++) {
            g.cost[k] = w_rough(net->cost[k], shift);
            FOR_LINKS(link, net, i) {
                const table_view t = view_of(net, *link);
                for (int32_t s = 0; s < t.other_size; s++) {
                    const label_arc next = {w_rough(*entry_at(&t, r, s), shift), t.other_first + s};
                    if (next.cost) VECTOR_PUSH(l->rt, g.arcs, next);
                }
                rt_tick(l->rt, 2 + t.other_size);
            }
            g.first_arc[k + 1] = g.arcs.size;
        }
    }
    anneal_labels(l, &g, at, w_rough(w_sub(goal, net->bound), shift), ticks);
    for (int32_t i = 0; i < net->size; i++) l->trial[net->group[i]] = net->label[at[i]];
    graph_free(l->rt, &g);
    rt_free(l->rt, at);
}
