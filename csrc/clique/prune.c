#include "clique/prune.h"

void pruner_init(pruner *p, runtime *rt, int32_t capacity) {
    colouring_init(&p->colours, rt, capacity);
    for (int depth = 0; depth < PROBE_DEPTH; depth++) {
        p->sets[depth] = RT_NEW(rt, word, 2 * words_for(capacity));
        p->branches[depth] = RT_NEW(rt, branch, capacity);
    }
}

void prune_by_degree(pruner *p, dense *g, word *set, vertex_weight limit) {
    word *neighbours = p->sets[0];
    for (bool dropped = true; dropped;) {
        dropped = false;
        if (!g->weighted) dense_degrees(g, set);
        FOR_EACH(v, set, g->words) {
            if (g->weighted) {
                set_intersect(neighbours, set, dense_row(g, v), g->words);
                rt_tick(g->rt, g->size);
            }
            vertex_weight around = g->weighted ? dense_weight(g, neighbours) : weight_of(g->degree[v]);
            if (weight_less(limit, weight_add(around, g->weights[v]))) continue;
            set_remove(set, v);
            dropped = true;
        }
    }
}

/* Whether every neighbour of `v` in `set` is a neighbour of `u`. */
static bool covers(const dense *g, const word *set, int32_t u, int32_t v) {
    const word *wide = dense_row(g, u), *narrow = dense_row(g, v);
    for (size_t i = 0; i < g->words; i++)
        if (set[i] & narrow[i] & ~wide[i]) return false;
    return true;
}

bool prune_dominated(pruner *p, const dense *g, word *set) {
    word *conflicts = p->sets[0];
    bool dropped = false;
    FOR_EACH(u, set, g->words) {
        set_subtract(conflicts, set, dense_row(g, u), g->words);
        set_remove(conflicts, u);
        FOR_COMMON(v, conflicts, conflicts, g->words) {
            if (weight_less(g->weights[u], g->weights[v]) || !covers(g, set, u, v)) continue;
            set_remove(set, v);
            dropped = true;
        }
        rt_tick(g->rt, g->size / 4 + 1);
    }
    return dropped;
}

static bool rules_out(pruner *p, const dense *g, const word *set, vertex_weight limit, int depth);

/* Whether no clique of `set` that holds `v` is heavier than `limit`, supposing `depth` more vertices. */
static bool rules_out_vertex(pruner *p, const dense *g, const word *set, vertex_weight limit, int32_t v,
                             int depth) {
    if (weight_less(limit, g->weights[v]) || g->rt->out_of_time) return false;
    word *neighbours = p->sets[depth];
    set_intersect(neighbours, set, dense_row(g, v), g->words);
    return rules_out(p, g, neighbours, weight_subtract(limit, g->weights[v]), depth);
}

static bool rules_out(pruner *p, const dense *g, const word *set, vertex_weight limit, int depth) {
    if (!depth--) return !colouring_branches(&p->colours, g, set, limit, NULL);
    branch *branches = p->branches[depth];
    word *left = p->sets[depth] + g->words;
    set_copy(left, set, g->words);
    for (int32_t count = colouring_branches(&p->colours, g, set, limit, branches); count--;) {
        if (!rules_out_vertex(p, g, left, limit, branches[count].vertex, depth)) return false;
        set_remove(left, branches[count].vertex);
    }
    return true;
}

bool probing_rules_out(pruner *p, const dense *g, const word *set, vertex_weight limit) {
    return rules_out(p, g, set, limit, PROBE_DEPTH);
}

bool prune_by_probing(pruner *p, const dense *g, word *set, vertex_weight limit) {
    bool dropped = false;
    /* Round and round from the sparse end, until every vertex has been tried since the last success. */
    for (int32_t v = g->size, untried = g->size; untried > 0; untried--) {
        v = (v ? v : g->size) - 1;
        if (!set_has(set, v) || !rules_out_vertex(p, g, set, limit, v, PROBE_DEPTH - 1)) continue;
        set_remove(set, v);
        dropped = true;
        untried = g->size;
    }
    return dropped;
}
