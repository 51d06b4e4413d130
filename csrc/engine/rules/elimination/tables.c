/* Minimises one bucket's variable out of its own terms and its children's tables.
 *
 * A table has one energy for each state of a scope; bit i of the index is set if scope[i] is -1. The
 * states are taken in chunks that stay in the cache. */
#include "engine/rules/elimination/tables.h"

enum { CHUNK_BITS = 8, CHUNK = 1 << CHUNK_BITS };

/* Where the parent's states lie in a child's table. The child's scope starts with the parent's
 * variable, so the entries for its +1 and -1 are neighbours. */
typedef struct child_view {
    const weight *table;
    uint32_t stride[MAX_WIDTH]; /* for each bit of the parent's state */
    uint32_t *within;           /* for each state of a chunk */
} child_view;

/* The marks hold one more than each node's bit in the parent's scope. */
static void view_child(const reducer *r, const forest *f, const message *child, int low_bits,
                       child_view *view) {
    view->table = child->table;
    memset(view->stride, 0, sizeof view->stride);
    for (int i = 1; i < child->from->width; i++)
        view->stride[r->marks[scope_of(f, child->from)[i]] - 1] = UINT32_C(1) << i;
    view->within[0] = 0;
    for (int i = 0; i < low_bits; i++)
        for (int state = 0; state < 1 << i; state++)
            view->within[state | 1 << i] = view->within[state] | view->stride[i];
}

static void add_child(const child_view *view, size_t chunk, int width, int states, weight *restrict both) {
    const weight *from = view->table;
    for (int i = CHUNK_BITS; i < width; i++) from += chunk >> i & 1 ? view->stride[i] : 0;
    for (int state = 0; state < states; state++) {
        both[2 * state] = w_add(both[2 * state], from[view->within[state]]);
        both[2 * state + 1] = w_add(both[2 * state + 1], from[view->within[state] + 1]);
    }
}

static void minimise_chunk(const weight *both, int states, weight *restrict table,
                           uint8_t *restrict choices) {
    for (int state = 0; state < states; state++) {
        weight plus = both[2 * state], minus = both[2 * state + 1];
        unsigned choice = (unsigned)!w_less(plus, minus) | (unsigned)w_equal(plus, minus) << 1;
        table[state] = w_min(plus, minus);
        choices[state >> 2] |= (uint8_t)(choice << 2 * (state & 3));
    }
}

void fill_message(reducer *r, const forest *f, message *out, message *const *children, size_t count) {
    const model *m = &r->model;
    const bucket *b = out->from;
    const int low_bits = b->width < CHUNK_BITS ? b->width : CHUNK_BITS, states = 1 << low_bits;
    child_view *views = RT_NEW(m->rt, child_view, count);
    uint32_t *offsets = RT_NEW(m->rt, uint32_t, count * (size_t)states);
    weight couplings[MAX_WIDTH], low_felt[CHUNK], both[2 * CHUNK];
    for (int i = 0; i < b->width; i++) {
        r->marks[scope_of(f, b)[i]] = i + 1;
        couplings[i] = W_ZERO;
    }
    FOR_ROW(e, m, b->variable) {
        if (r->marks[e->node]) couplings[r->marks[e->node] - 1] = e->coupling;
    }
    for (size_t i = 0; i < count; i++) {
        views[i].within = offsets + i * (size_t)states;
        view_child(r, f, children[i], low_bits, &views[i]);
    }
    for (int i = 0; i < b->width; i++) r->marks[scope_of(f, b)[i]] = 0;

    /* The variable feels its field plus its couplings times the scope's spins. */
    low_felt[0] = m->nodes[b->variable].field;
    for (int i = 0; i < low_bits; i++) {
        for (int state = 0; state < 1 << i; state++) {
            low_felt[state | 1 << i] = w_sub(low_felt[state], couplings[i]);
            low_felt[state] = w_add(low_felt[state], couplings[i]);
        }
    }
    const size_t size = (size_t)1 << b->width;
    out->table = RT_NEW(m->rt, weight, size);
    out->choices = RT_ZEROED(m->rt, uint8_t, size / 4 + 1);
    for (size_t chunk = 0; chunk < size; chunk += CHUNK) {
        weight high_felt = W_ZERO;
        for (int i = CHUNK_BITS; i < b->width; i++)
            high_felt = w_add(high_felt, w_neg_if(couplings[i], chunk >> i & 1));
        for (int state = 0; state < states; state++) {
            both[2 * state] = w_add(high_felt, low_felt[state]);
            both[2 * state + 1] = w_neg(both[2 * state]);
        }
        for (size_t i = 0; i < count; i++) add_child(&views[i], chunk, b->width, states, both);
        minimise_chunk(both, states, out->table + chunk, out->choices + chunk / 4);
        rt_tick(m->rt, 40 + states * (2 + (int64_t)count) / 2);
    }
    rt_free(m->rt, views);
    rt_free(m->rt, offsets);
}
