/* Minimises a subtree of the elimination forest by bucket elimination, in 2^width steps a variable. */
#include "engine/rules/elimination/buckets.h"

#include "engine/rules/elimination/messages.h"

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

bool eliminate_buckets(reducer *r, const forest *f, int_vector set, bool has_field) {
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

    bool done = pass_messages(r, f, set, messages) &&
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
