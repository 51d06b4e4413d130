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
    uint32_t within[CHUNK];     /* for each state of a chunk */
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

static int chunk_bits(const bucket *b) { return b->width < CHUNK_BITS ? b->width : CHUNK_BITS; }

static void mark_bits(reducer *r, const forest *f, const bucket *b, bool on) {
    for (int i = 0; i < b->width; i++) r->marks[scope_of(f, b)[i]] = on ? i + 1 : 0;
}

void fold_children(reducer *r, const forest *f, inbox in) {
    const int states = 1 << chunk_bits(in.to);
    mark_bits(r, f, in.to, true);
    for (size_t i = 0; i < in.count; i++) {
        child_view view;
        view_child(r, f, in.children[i], chunk_bits(in.to), &view);
        for (size_t chunk = 0; chunk < (size_t)1 << in.to->width; chunk += CHUNK) {
            add_child(&view, chunk, in.to->width, states, in.sum + 2 * chunk);
            rt_tick(r->model.rt, 1 + states / 2);
        }
    }
    mark_bits(r, f, in.to, false);
}

void fill_message(reducer *r, const forest *f, inbox in, message *out) {
    const model *m = &r->model;
    const bucket *b = in.to;
    const int low_bits = chunk_bits(b), states = 1 << low_bits;
    child_view *views = RT_NEW(m->rt, child_view, in.count);
    weight couplings[MAX_WIDTH], low_felt[CHUNK], both[2 * CHUNK];
    mark_bits(r, f, b, true);
    for (int i = 0; i < b->width; i++) couplings[i] = W_ZERO;
    FOR_ROW(e, m, b->variable) {
        if (r->marks[e->node]) couplings[r->marks[e->node] - 1] = e->coupling;
    }
    for (size_t i = 0; i < in.count; i++) view_child(r, f, in.children[i], low_bits, &views[i]);
    mark_bits(r, f, b, false);

    /* The variable feels its field plus its couplings times the scope's spins. */
    low_felt[0] = m->nodes[b->variable].field;
    for (int i = 0; i < low_bits; i++) {
        for (int state = 0; state < 1 << i; state++) {
            low_felt[state | 1 << i] = w_sub(low_felt[state], couplings[i]);
            low_felt[state] = w_add(low_felt[state], couplings[i]);
        }
    }
    for (size_t chunk = 0; chunk < (size_t)1 << b->width; chunk += CHUNK) {
        weight high_felt = W_ZERO;
        for (int i = CHUNK_BITS; i < b->width; i++)
            high_felt = w_add(high_felt, w_neg_if(couplings[i], chunk >> i & 1));
        for (int state = 0; state < states; state++) {
            both[2 * state] = w_add(high_felt, low_felt[state]);
            both[2 * state + 1] = w_neg(both[2 * state]);
        }
        for (int i = 0; in.sum && i < 2 * states; i++)
            both[i] = w_add(both[i], in.sum[2 * chunk + (size_t)i]);
        for (size_t i = 0; i < in.count; i++) add_child(&views[i], chunk, b->width, states, both);
        minimise_chunk(both, states, out->table + chunk, out->choices + chunk / 4);
        rt_tick(m->rt, 40 + states * (2 + (int64_t)in.count) / 2);
    }
    rt_free(m->rt, views);
}
