#include "clique/heuristic.h"

enum { MAX_SEARCH_TICKS = 1 << 24, WEIGHTED_DRAWS = 3 };

void heuristic_init(heuristic *h, runtime *rt, int32_t capacity) {
    word **sets[] = {&h->clique, &h->current, &h->addable, &h->swappable, &h->rested, &h->choices};
    for (size_t i = 0; i < sizeof sets / sizeof *sets; i++) *sets[i] = RT_NEW(rt, word, words_for(capacity));
    h->random = 1;
}

/* From the high bits of a linear congruential generator, so that every machine takes the same walk. */
static int32_t random_vertex(heuristic *h, const dense *g) {
    h->random = h->random * 6364136223846793005u + 1442695040888963407u;
    return (int32_t)((h->random >> 32) * (uint64_t)g->size >> 32);
}

/* A random vertex of `set` that has not moved since the last kick, by preference a heavy one; or -1. */
static int32_t draw(heuristic *h, const dense *g, const word *set) {
    set_intersect(h->choices, set, h->rested, g->words);
    int32_t first = set_next(h->choices, g->words, 0), best = -1;
    for (int draws = g->weighted ? WEIGHTED_DRAWS : 1; first >= 0 && draws--;) {
        int32_t v = set_next(h->choices, g->words, random_vertex(h, g));
        if (v < 0) v = first;
        if (best < 0 || weight_less(g->weights[best], g->weights[v])) best = v;
    }
    return best;
}

/* Updates the vertices that conflict with no member, and with exactly one, for the new member `v`. */
static void count_member(heuristic *h, const dense *g, int32_t v) {
    const word *row = dense_row(g, v);
    for (size_t i = 0; i < g->words; i++) {
        h->swappable[i] = (h->swappable[i] & row[i]) | (h->addable[i] & ~row[i]);
        h->addable[i] &= row[i];
    }
    set_remove(h->swappable, v);
    g->rt->ticks += (int64_t)g->words;
}

/* Makes `v` a member, in place of those it conflicts with. */
static void force_in(heuristic *h, const dense *g, int32_t v) {
    set_intersect(h->current, h->current, dense_row(g, v), g->words);
    set_add(h->current, v);
    set_fill(h->addable, g->size);
    set_clear(h->swappable, g->words);
    FOR_COMMON(u, h->current, h->current, g->words) count_member(h, g, u);
}

void heuristic_search(heuristic *h, const dense *g, int32_t steps_per_vertex) {
    int64_t last_tick = g->rt->ticks + MAX_SEARCH_TICKS;
    vertex_weight best = weight_of(0);
    word *empty[] = {h->clique, h->current, h->addable, h->swappable, h->rested};
    for (size_t i = 0; i < sizeof empty / sizeof *empty; i++) set_clear(empty[i], g->words);
    for (int64_t steps = (int64_t)steps_per_vertex * g->size; steps > 0; steps--) {
        int32_t v = draw(h, g, h->swappable);
        if (v < 0 || steps % 16 == 0) { /* a kick, when the plateau is used up or has had its turn */
            set_fill(h->rested, g->size);
            v = random_vertex(h, g);
        }
        set_subtract(h->rested, h->rested, h->current, g->words);
        force_in(h, g, v);
        while (!set_is_empty(h->addable, g->words)) {
            if ((v = draw(h, g, h->addable)) < 0) v = set_next(h->addable, g->words, 0);
            set_add(h->current, v);
            count_member(h, g, v);
        }
        vertex_weight found = dense_weight(g, h->current);
        if (weight_less(best, found)) {
            best = found;
            set_copy(h->clique, h->current, g->words);
        }
        rt_tick(g->rt, 8);
        if (g->rt->ticks > last_tick || g->rt->out_of_time) break;
    }
}

/* Orders vertices by weight, then by g->degree. */
static bool is_worse(const dense *g, int32_t u, int32_t v) {
    return weight_less(g->weights[u], g->weights[v]) ||
           (!weight_less(g->weights[v], g->weights[u]) && g->degree[u] < g->degree[v]);
}

void heuristic_repair(heuristic *h, dense *g, const int8_t *chosen) {
    int32_t size = 0;
    set_clear(h->clique, g->words);
    for (int32_t v = 0; v < g->size; v++)
        if (chosen[v] > 0) set_add(h->clique, v), size++;
    dense_degrees(g, h->clique);
    /* The lightest vertex in any conflict weighs no more than the penalty that it pays. */
    for (;; size--) {
        int32_t worst = -1;
        FOR_COMMON(v, h->clique, h->clique, g->words)
            if (g->degree[v] < size - 1 && (worst < 0 || is_worse(g, v, worst))) worst = v;
        if (worst < 0) break;
        set_remove(h->clique, worst);
        FOR_COMMON(v, h->clique, dense_row(g, worst), g->words) g->degree[v]--;
        rt_tick(g->rt, size);
    }
    set_fill(h->addable, g->size);
    FOR_COMMON(v, h->clique, h->clique, g->words)
        set_intersect(h->addable, h->addable, dense_row(g, v), g->words);
    dense_degrees(g, h->addable);
    while (!set_is_empty(h->addable, g->words)) {
        int32_t best = -1;
        FOR_COMMON(v, h->addable, h->addable, g->words)
            if (best < 0 || is_worse(g, best, v)) best = v;
        set_add(h->clique, best);
        set_intersect(h->addable, h->addable, dense_row(g, best), g->words);
        rt_tick(g->rt, g->size);
    }
}
