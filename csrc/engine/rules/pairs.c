/* Rules on two coupled variables u and v, with field h, coupling J, and k any other variable.
 *
 * From the pattern s_u = p, s_v = q, whatever the other spins are:
 *   flipping u does no harm if        p h_u + p q J         >= sum |J_uk|
 *   flipping both does no harm if     p h_u + q h_v         >= sum |J_uk + p q J_vk|
 *   flipping u or v does no harm if   p h_u + q h_v + 2pqJ  >= sum |J_uk + p q J_vk|
 * the last because it bounds the sum of the two changes. A fixing or a merge is sound if each of the
 * two patterns that it forbids can move to one that it allows. */
#include "engine/rules/pairs.h"

enum { STRIDE = 6, PAIRS_PATIENCE = 12000000, PAIRS_PATIENCE_PER_NODE = 500 };

typedef struct pair {
    reducer *r;
    int32_t node[2];
    weight *spread; /* the first one's coupling to each node */
    weight coupling;
    weight field[2];
    weight outer[2]; /* sum |J_uk| */
} pair;

/* What one coupling of the walked row adds to the sum. It is at least 0. */
static inline weight mismatch(weight theirs, weight own, bool opposite) {
    return w_add(w_abs(w_add(theirs, w_neg_if(own, opposite))), w_sub(w_abs(own), w_abs(theirs)));
}

/* Whether `limit` outweighs sum |J_uk + J_vk|, or the same with a minus sign if `opposite`. */
static inline bool rows_cancel(const pair *pr, bool opposite, weight limit) {
    model *m = &pr->r->model;
    const bool strict = pr->r->strict;
    if (!w_outweighs(limit, w_abs(w_sub(pr->outer[0], pr->outer[1])), strict)) return false;
    const node_data *v = &m->nodes[pr->node[1]];
    rt_tick(m->rt, 4);
    /* Walk one row, never a hub's, and give up as soon as the sum is too large. */
    if (v->degree > 2 * m->nodes[pr->node[0]].degree + SHORT_ROW) {
        weight sum = w_sub(pr->outer[1], pr->outer[0]);
        FOR_ROW(e, m, pr->node[0]) {
            if (e->node == pr->node[1]) continue;
            sum = w_add(sum, mismatch(model_coupling(m, pr->node[1], e->node), e->coupling, opposite));
            if (!w_outweighs(limit, sum, strict)) return false;
        }
        return true;
    }
    /* The moment is unpredictable, so it is tested only now and then. The pair's own coupling must add
     * nothing, so it meets a partner that cancels it. */
    pr->spread[pr->node[0]] = w_neg_if(pr->coupling, !opposite);
    weight sum = w_sub(pr->outer[0], pr->outer[1]);
    for (int32_t i = 0; i < v->degree && w_outweighs(limit, sum, strict);) {
        const int32_t end = i + STRIDE < v->degree ? i + STRIDE : v->degree;
        rt_tick(m->rt, (end - i) / 2);
        for (; i < end; i++)
            sum = w_add(sum, mismatch(pr->spread[v->row[i].node], v->row[i].coupling, opposite));
    }
    pr->spread[pr->node[0]] = W_ZERO;
    return w_outweighs(limit, sum, strict);
}

/* In a pattern, bit i is set if node i is -1. */
static inline bool is_mixed(int pattern) { return pattern == 1 || pattern == 2; }

static inline weight field_energy(const pair *pr, int i, int pattern) {
    return w_neg_if(pr->field[i], pattern >> i & 1);
}

static inline bool can_flip_one(const pair *pr, int i, int pattern) {
    weight saving = w_add(field_energy(pr, i, pattern), w_neg_if(pr->coupling, is_mixed(pattern)));
    return w_outweighs(saving, pr->outer[i], pr->r->strict);
}

static inline weight fields_energy(const pair *pr, int pattern) {
    return w_add(field_energy(pr, 0, pattern), field_energy(pr, 1, pattern));
}

/* Domination. Flipping both from both patterns would imply that node i alone can flip from one. */
static bool can_forbid_value(const pair *pr, int i, bool negative) {
    int pattern = negative << i, sibling = pattern | 1 << !i;
    bool alone = can_flip_one(pr, i, pattern), sibling_alone = can_flip_one(pr, i, sibling);
    if (alone == sibling_alone) return alone;
    int left = alone ? sibling : pattern;
    return rows_cancel(pr, is_mixed(left), fields_energy(pr, left));
}

/* Similar rows: forbids the two patterns that violate the coupling. */
static bool can_satisfy_coupling(const pair *pr) {
    const bool mixed = w_is_negative(pr->coupling);
    weight limit = W_ZERO;
    bool needs_rows = false;
    for (int turn = 0; turn < 2; turn++) {
        int pattern = mixed ^ (turn ? 3 : 0);
        if (can_flip_one(pr, 0, pattern) || can_flip_one(pr, 1, pattern)) continue;
        weight saving = w_add(fields_energy(pr, pattern), w_twice(w_abs(pr->coupling)));
        limit = needs_rows ? w_min(limit, saving) : saving;
        needs_rows = true;
    }
    return !needs_rows || rows_cancel(pr, mixed, limit);
}

/* The test is symmetric, and fails soonest from the end with the heavier row. So the other end leaves the
 * pair to that one if it is still to come, or has been examined since the model last changed. */
static inline bool is_left_to(const reducer *r, const int32_t *examined_at, int32_t u, int32_t v) {
    const node_data *own = &r->model.nodes[u], *other = &r->model.nodes[v];
    const weight mine = w_sub(own->strength, w_abs(own->field));
    const weight theirs = w_sub(other->strength, w_abs(other->field));
    return w_outweighs(theirs, mine, v < u) &
           ((other->listed >> r->list & 1) | (examined_at[v] == r->model.num_remaining));
}

/* Finds two literals that can be made equal. */
static bool examine_pair(reducer *r, weight *spread, int32_t u, const entry *e, int32_t equal[2]) {
    model *m = &r->model;
    pair pr = {.r = r, .spread = spread, .node = {u, e->node}, .coupling = e->coupling};
    for (int i = 0; i < 2; i++) {
        const node_data *n = &m->nodes[pr.node[i]];
        pr.field[i] = n->field;
        pr.outer[i] = w_sub(n->strength, w_add(w_abs(n->field), w_abs(e->coupling)));
    }
    rt_tick(m->rt, 6);
    equal[0] = literal_of(u, false);
    equal[1] = literal_of(e->node, w_is_positive(e->coupling));
    /* Mostly neither can flip alone, which leaves only the test for similar rows. */
    const weight size = w_abs(e->coupling);
    if (w_less(w_add(w_abs(pr.field[0]), size), pr.outer[0]) &&
        w_less(w_add(w_abs(pr.field[1]), size), pr.outer[1])) {
        const bool mixed = w_is_negative(e->coupling);
        const weight limit = w_sub(w_twice(size), w_abs(fields_energy(&pr, mixed)));
        return rows_cancel(&pr, mixed, limit) && model_may_merge(m, u, e->node);
    }
    for (int i = 0; i < 2; i++) {
        /* Only the value that its field opposes can be forbidden. */
        bool negative = w_is_negative(pr.field[i]);
        if (!can_forbid_value(&pr, i, negative)) continue;
        equal[0] = literal_of(pr.node[i], !negative);
        equal[1] = literal_of(m->reference, false);
        return true;
    }
    return can_satisfy_coupling(&pr) && model_may_merge(m, u, e->node);
}

typedef struct pairs_memory {
    weight *spread;       /* all zero between uses */
    int32_t *examined_at; /* the size of the model when each node last passed */
    drought drought;
} pairs_memory;

static void examine_row(reducer *r, const pairs_memory *memory, int32_t u) {
    model *m = &r->model;
    if (memory->examined_at[u] == m->num_remaining) return;
    int32_t equal[2];
    bool found = false;
    rt_tick(m->rt, 2 * (int64_t)m->nodes[u].degree);
    FOR_ROW(e, m, u) memory->spread[e->node] = e->coupling;
    FOR_ROW(e, m, u) {
        if (is_left_to(r, memory->examined_at, u, e->node)) continue;
        if ((found = examine_pair(r, memory->spread, u, e, equal)) || out_of_work(r)) break;
    }
    FOR_ROW(e, m, u) memory->spread[e->node] = W_ZERO;
    if (found) model_merge(m, equal[0], equal[1]);
    else memory->examined_at[u] = m->num_remaining;
}

void apply_pairs(reducer *r) {
    model *m = &r->model;
    pairs_memory *memory = stage_memory(r, sizeof(pairs_memory));
    if (!memory->spread) {
        memory->spread = RT_ZEROED(m->rt, weight, m->reference);
        memory->examined_at = RT_ZEROED(m->rt, int32_t, m->reference);
    }
    const int64_t patience =
        scaled_ticks(r, PAIRS_PATIENCE + PAIRS_PATIENCE_PER_NODE * (double)m->num_remaining);
    for (int32_t u; (u = next_node_while_paying(r, &memory->drought, patience)) != NO_NODE;)
        examine_row(r, memory, u);
}
