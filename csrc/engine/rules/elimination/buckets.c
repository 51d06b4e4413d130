/* Minimises a subtree of the elimination forest by bucket elimination, in 2^width steps a variable.
 *
 * A table has one energy for each state of a scope; bit i of the index is set if scope[i] is -1. */
#include "engine/rules/elimination/forest.h"

enum { CHUNK_BITS = 8, CHUNK = 1 << CHUNK_BITS };

/* What a bucket leaves behind: a table for its parent, and its best value for each state of its scope. */
typedef struct message {
    const bucket *from;
    weight *table;
    uint8_t *choices; /* two bits a state: the variable is -1, and +1 would be as good */
} message;

/* A child's scope starts with this bucket's variable, so its entries for +1 and -1 are neighbours. */
static void add_child(const reducer *r, const forest *f, const message *child, int width, weight *both) {
    size_t child_bit[MAX_WIDTH] = {0}, within[CHUNK] = {0};
    for (int i = 1; i < child->from->width; i++)
        child_bit[r->marks[scope_of(f, child->from)[i]] - 1] = (size_t)1 << i;
    int low_bits = width < CHUNK_BITS ? width : CHUNK_BITS;
    for (int i = 0; i < low_bits; i++)
        for (int state = 0; state < 1 << i; state++) within[state | 1 << i] = within[state] | child_bit[i];
    for (size_t chunk = 0; chunk < (size_t)1 << width; chunk += CHUNK) {
        const weight *from = child->table;
        for (int i = low_bits; i < width; i++) from += chunk >> i & 1 ? child_bit[i] : 0;
        weight *to = both + 2 * chunk;
        for (int state = 0; state < 1 << low_bits; state++) {
            to[2 * state] = w_add(to[2 * state], from[within[state]]);
            to[2 * state + 1] = w_add(to[2 * state + 1], from[within[state] + 1]);
        }
        rt_tick(r->model.rt, 1 << low_bits);
    }
}

/* both[2 * state + negative] = the terms between the variable and its scope. */
static void fill_own_terms(const reducer *r, const bucket *b, weight *both) {
    const model *m = &r->model;
    weight couplings[MAX_WIDTH];
    for (int i = 0; i < b->width; i++) couplings[i] = W_ZERO;
    FOR_ROW(e, m, b->variable) {
        if (r->marks[e->node]) couplings[r->marks[e->node] - 1] = e->coupling;
    }
    weight felt = m->nodes[b->variable].field;
    for (int i = 0; i < b->width; i++) felt = w_add(felt, couplings[i]);
    both[0] = felt;
    both[1] = w_neg(felt);
    for (int i = 0; i < b->width; i++) {
        weight change = w_twice(couplings[i]), *upper = both + ((size_t)2 << i);
        for (size_t j = 0; j < (size_t)2 << i; j += 2) {
            upper[j] = w_sub(both[j], change);
            upper[j + 1] = w_add(both[j + 1], change);
        }
        rt_tick(m->rt, 1 << i);
    }
}

static void minimise(runtime *rt, message *out) {
    const size_t states = (size_t)1 << out->from->width;
    out->choices = RT_ZEROED(rt, uint8_t, states / 4 + 1);
    for (size_t state = 0; state < states; state++) {
        weight plus = out->table[2 * state], minus = out->table[2 * state + 1];
        unsigned choice = (unsigned)!w_less(plus, minus) | (unsigned)w_equal(plus, minus) << 1;
        out->table[state] = w_min(plus, minus);
        out->choices[state / 4] |= (uint8_t)(choice << state % 4 * 2);
    }
    out->table = rt_resize(rt, out->table, states, sizeof(weight));
    rt_tick(rt, 40 + (int64_t)states);
}

/* In this order a bucket's children are the newest messages that wait. */
static void pass_messages(reducer *r, const forest *f, int_vector set, message *messages) {
    runtime *rt = r->model.rt;
    int32_t *waiting = RT_NEW(rt, int32_t, set.size), num_waiting = 0;
    for (size_t i = 0; i < set.size && !rt->out_of_time; i++) {
        const bucket *b = messages[i].from = &f->buckets.at[set.at[i]];
        for (int j = 0; j < b->width; j++) r->marks[scope_of(f, b)[j]] = j + 1;
        messages[i].table = RT_NEW(rt, weight, (size_t)2 << b->width);
        fill_own_terms(r, b, messages[i].table);
        while (num_waiting && messages[waiting[num_waiting - 1]].from->parent == set.at[i]) {
            message *child = &messages[waiting[--num_waiting]];
            add_child(r, f, child, b->width, messages[i].table);
            rt_free(rt, child->table);
            child->table = NULL;
        }
        for (int j = 0; j < b->width; j++) r->marks[scope_of(f, b)[j]] = 0;
        minimise(rt, &messages[i]);
        waiting[num_waiting++] = (int32_t)i;
    }
    rt_free(rt, waiting);
}

/* With the marks holding each node's value in the four patterns, the index of its scope's state. */
static size_t state_in_pattern(const reducer *r, const forest *f, const bucket *b, int pattern) {
    size_t state = 0;
    for (int j = 0; j < b->width; j++) state |= (size_t)(r->marks[scope_of(f, b)[j]] >> pattern & 1) << j;
    return state;
}

/* Reads the minimisers back from the root down. Returns whether each pattern has only one. */
static bool read_minimisers(reducer *r, const forest *f, const message *messages, set_minimum *set,
                            int32_t *variables, uint8_t *flips) {
    enum { NEGATIVE_IF_BIT_0 = 0xA, NEGATIVE_IF_BIT_1 = 0xC };
    const message *root = &messages[set->size - 1];
    bool unique = true;
    r->marks[set->boundary[2]] = NEGATIVE_IF_BIT_1;
    r->marks[set->boundary[1]] = NEGATIVE_IF_BIT_0;
    r->marks[set->boundary[0]] = 0;
    for (int p = 0; p < 4; p++) set->energy[p] = root->table[state_in_pattern(r, f, root->from, p)];
    for (int32_t i = set->size; i-- > 0;) {
        flips[i] = 0;
        for (int p = 0; p < 4; p++) {
            size_t state = state_in_pattern(r, f, messages[i].from, p);
            int choice = messages[i].choices[state / 4] >> state % 4 * 2;
            flips[i] |= (uint8_t)((choice & 1) << p);
            unique &= !(choice & 2);
        }
        r->marks[variables[i] = messages[i].from->variable] = flips[i];
    }
    for (int32_t i = 0; i < set->size; i++) r->marks[variables[i]] = 0;
    for (int i = 0; i < 3; i++) r->marks[set->boundary[i]] = 0;
    return unique;
}

static bool eliminate_buckets(reducer *r, const forest *f, int_vector set, bool has_field) {
    runtime *rt = r->model.rt;
    message *messages = RT_ZEROED(rt, message, set.size);
    int32_t *variables = RT_NEW(rt, int32_t, set.size);
    uint8_t *flips = RT_NEW(rt, uint8_t, set.size);
    set_minimum minimum = {
        .boundary = {r->model.reference}, .variables = variables, .flips = flips, .size = (int32_t)set.size};
    const bucket *root = &f->buckets.at[set.at[set.size - 1]];
    int count = has_field;
    for (int j = 0; j < root->width; j++) minimum.boundary[count++] = scope_of(f, root)[j];
    for (; count < 3; count++) minimum.boundary[count] = minimum.boundary[0];

    pass_messages(r, f, set, messages);
    bool done = !rt->out_of_time &&
                (read_minimisers(r, f, messages, &minimum, variables, flips) || !r->strict) &&
                model_eliminate(&r->model, &minimum);
    for (size_t i = 0; i < set.size; i++) {
        rt_free(rt, messages[i].table);
        rt_free(rt, messages[i].choices);
    }
    void *blocks[] = {messages, variables, flips};
    RT_FREE_ALL(rt, blocks);
    return done;
}
