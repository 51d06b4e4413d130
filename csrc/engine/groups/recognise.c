/* A pair is exclusive if Q_uv > 0 and Q_uv is at least the relief of u or of v: where both are hot, clearing
 * that one costs nothing. So an optimum with the fewest hot variables breaks no such pair. With strict
 * inequality clearing gains, and no optimum breaks one.
 *
 * Groups are cliques of exclusive pairs. Any choice of them is sound, and this one is greedy. */
#include "engine/groups/recognise.h"

#include <stdlib.h>

enum { UNGROUPED = -1, NOT_A_CANDIDATE = -1, MOST_TRIES = 4, TICKS_BEFORE_GIVING_UP = 200000 };

typedef struct ranked {
    weight key;
    int32_t variable;
} ranked;

typedef struct grouping {
    const hot_form *f;
    partition p;
    VECTOR(ranked) candidates; /* the seed's exclusive neighbours, heaviest first */
    int32_t *excluded_by;      /* for each of those, how many members of the clique beside the seed */
    uint8_t *tried;
    int_vector clique;
} grouping;

static int by_falling_key(const void *a, const void *b) {
    const ranked *x = a, *y = b;
    return w_equal(x->key, y->key) ? x->variable - y->variable : w_less(y->key, x->key) ? -1 : 1;
}

static inline bool is_exclusive(const hot_form *f, int32_t u, int32_t v, weight coupling) {
    return w_is_positive(coupling) && w_outweighs(coupling, w_min(f->relief[u], f->relief[v]), f->strict);
}

/* Returns the weight past which a coupling says no more about the groups: that of a one-hot penalty. */
static weight list_candidates(grouping *g, int32_t seed) {
    const hot_form *f = g->f;
    weight relief = w_max(f->relief[seed], w_from(1));
    bool sorted = true;
    g->candidates.size = 0;
    FOR_COUPLINGS(e, f, seed) {
        const ranked next = {form_coupling(f, seed, e), f->place[e->node]};
        if (g->p.group_of[next.variable] != UNGROUPED || !is_exclusive(f, seed, next.variable, next.key))
            continue;
        sorted &= !g->candidates.size || !w_less(g->candidates.at[g->candidates.size - 1].key, next.key);
        VECTOR_PUSH(f->m->rt, g->candidates, next);
        g->tried[next.variable] = false;
        relief = w_max(relief, f->relief[next.variable]);
    }
    if (!sorted) qsort(g->candidates.at, g->candidates.size, sizeof(ranked), by_falling_key);
    rt_tick(f->m->rt, 4 + form_degree(f, seed) + (sorted ? 0 : 8 * (int64_t)g->candidates.size));
    return w_twice(relief);
}

/* Grows a clique from one candidate, and returns its score: its size times its lightest coupling to the seed.
 * It is cut where that is highest, so that a weaker conflict does not join a one-hot group. */
static weight grow_group(grouping *g, size_t start, weight cap) {
    const hot_form *f = g->f;
    const ranked *candidates = g->candidates.at;
    weight lightest = cap, score = W_ZERO, best = W_ZERO;
    size_t best_size = 0;
    g->clique.size = 0;
    for (size_t i = 0; i < g->candidates.size; i++) g->excluded_by[candidates[i].variable] = 0;
    for (size_t turn = 0; turn <= g->candidates.size; turn++) {
        const ranked next = candidates[turn ? turn - 1 : start];
        const int32_t u = next.variable, size = (int32_t)g->clique.size;
        if (g->excluded_by[u] != size) continue;
        VECTOR_PUSH(f->m->rt, g->clique, u);
        g->tried[u] = true;
        FOR_COUPLINGS(e, f, u) {
            const int32_t v = f->place[e->node];
            if (g->excluded_by[v] == size && is_exclusive(f, u, v, form_coupling(f, u, e)))
                g->excluded_by[v]++;
        }
        rt_tick(f->m->rt, form_degree(f, u) + size / 4);
        if (w_less(next.key, lightest)) {
            lightest = next.key, score = W_ZERO;
            for (int32_t i = 0; i < size; i++) score = w_add(score, lightest);
        }
        score = w_add(score, lightest);
        if (!w_less(score, best)) best = score, best_size = g->clique.size;
    }
    for (size_t i = 0; i < g->candidates.size; i++) g->excluded_by[candidates[i].variable] = NOT_A_CANDIDATE;
    rt_tick(f->m->rt, (int64_t)g->candidates.size);
    g->clique.size = best_size;
    return best;
}

static void add_group(grouping *g, int32_t seed) {
    const hot_form *f = g->f;
    partition *p = &g->p;
    int32_t *members = p->members + p->first[p->count], size = 1;
    const weight cap = list_candidates(g, seed);
    weight best = W_ZERO;
    members[0] = seed;
    for (size_t start = 0, tries = 0; start < g->candidates.size && tries < MOST_TRIES; start++) {
        if (g->tried[g->candidates.at[start].variable]) continue;
        tries++;
        const weight score = grow_group(g, start, cap);
        if (!w_less(best, score)) continue;
        best = score;
        for (size = 1; (size_t)size <= g->clique.size; size++) members[size] = g->clique.at[size - 1];
    }
    for (int32_t i = 0; i < size; i++) p->group_of[members[i]] = p->count;
    for (int32_t i = 0; i < size; i++) {
        const node_data *n = &f->m->nodes[f->nodes[members[i]]];
        p->total = w_add(p->total, w_twice(w_sub(n->strength, w_abs(n->field))));
        if (size == 1) break;
        FOR_COUPLINGS(e, f, members[i]) {
            if (p->group_of[f->place[e->node]] == p->count)
                p->inside = w_add(p->inside, w_twice(w_abs(e->coupling)));
        }
        rt_tick(f->m->rt, n->degree);
    }
    p->num_plural += size > 1;
    p->first[p->count + 1] = p->first[p->count] + size;
    p->count++;
}

/* Variables with heavy couplings come first. */
static ranked *seeds_in_order(const hot_form *f) {
    ranked *seeds = RT_NEW(f->m->rt, ranked, f->size);
    for (int32_t u = 0; u < f->size; u++) {
        weight heaviest = W_ZERO;
        FOR_COUPLINGS(e, f, u) heaviest = w_max(heaviest, w_abs(e->coupling));
        seeds[u] = (ranked){heaviest, u};
        rt_tick(f->m->rt, 16 + form_degree(f, u) / 2);
    }
    qsort(seeds, (size_t)f->size, sizeof *seeds, by_falling_key);
    return seeds;
}

partition recognise_groups(const hot_form *f, uint32_t thinnest, int64_t tick_limit) {
    runtime *rt = f->m->rt;
    grouping g = {.f = f, .excluded_by = RT_NEW(rt, int32_t, f->size), .tried = RT_NEW(rt, uint8_t, f->size)};
    g.p.group_of = RT_NEW(rt, int32_t, f->size);
    g.p.members = RT_NEW(rt, int32_t, f->size);
    g.p.first = RT_ZEROED(rt, int32_t, f->size + 1);
    for (int32_t u = 0; u < f->size; u++) g.p.group_of[u] = UNGROUPED, g.excluded_by[u] = NOT_A_CANDIDATE;
    ranked *seeds = seeds_in_order(f);
    const int64_t patience = rt->ticks + TICKS_BEFORE_GIVING_UP;
    for (int32_t i = 0; i < f->size; i++) {
        if (g.p.group_of[seeds[i].variable] == UNGROUPED) add_group(&g, seeds[i].variable);
        const bool is_thin = thinnest && w_less(g.p.inside, w_divided(g.p.total, thinnest));
        if (rt->ticks > patience && (is_thin || rt->ticks > tick_limit || rt->out_of_time)) {
            g.p.count = 0;
            break;
        }
    }
    void *blocks[] = {seeds, g.candidates.at, g.excluded_by, g.tried, g.clique.at};
    RT_FREE_ALL(rt, blocks);
    return g.p;
}

void partition_free(runtime *rt, partition *p) {
    void *blocks[] = {p->group_of, p->first, p->members};
    RT_FREE_ALL(rt, blocks);
}
