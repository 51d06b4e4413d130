/* Two uncoupled variables with the same row, up to sign, feel the same field, so they can agree.
 *
 * They may also tie, so this keeps one optimum and not all. Twins are found by hashing rows. */
#include "engine/rules/twins.h"

typedef struct fingerprint {
    uint64_t hash;
    int32_t literal; /* in whose sign the hash was taken; 0 marks an empty slot, so this is one more */
} fingerprint;

static uint64_t term_hash(int32_t k, weight coupling) {
    dp_wide size = w_to_wide(w_abs(coupling));
    uint64_t hash =
        scramble(scramble(size.low + (uint64_t)size.high * UINT64_C(0xD1B54A32D192ED03)) + (uint64_t)k);
    return w_is_negative(coupling) ? ~hash + 1 : hash;
}

/* Negating a row negates its sum of term hashes, so the smaller of the two names both. */
static fingerprint take_fingerprint(model *m, int32_t u) {
    uint64_t sum = w_is_zero(m->nodes[u].field) ? 0 : term_hash(m->reference, m->nodes[u].field);
    FOR_ROW(e, m, u) sum += term_hash(e->node, e->coupling);
    rt_tick(m->rt, 8 + m->nodes[u].degree);
    bool negated = ~sum + 1 < sum;
    return (fingerprint){negated ? ~sum + 1 : sum, literal_of(u, negated) + 1};
}

static bool are_twins(model *m, int32_t a, int32_t b) {
    int32_t u = variable_of(a), v = variable_of(b);
    bool opposite = is_negative(a ^ b);
    if (m->nodes[u].degree != m->nodes[v].degree ||
        !w_equal(m->nodes[u].field, w_neg_if(m->nodes[v].field, opposite)))
        return false;
    FOR_ROW(e, m, v) {
        if (e->node == u || !w_equal(model_coupling(m, u, e->node), w_neg_if(e->coupling, opposite)))
            return false;
    }
    return true;
}

void apply_twins(reducer *r) {
    if (r->strict) return;
    model *m = &r->model;
    int_vector all = model_remaining(m);
    size_t mask = 15;
    while (mask < all.size + all.size / 2) mask = 2 * mask + 1;
    fingerprint *table = RT_ZEROED(m->rt, fingerprint, mask + 1);
    int_vector found = {0}; /* pairs of literals */
    for (size_t i = 0; i < all.size && !out_of_work(r); i++) {
        fingerprint own = take_fingerprint(m, all.at[i]);
        size_t slot = own.hash & mask;
        while (table[slot].literal && table[slot].hash != own.hash) slot = (slot + 1) & mask;
        if (!table[slot].literal) {
            table[slot] = own;
        } else if (are_twins(m, table[slot].literal - 1, own.literal - 1)) {
            VECTOR_PUSH(m->rt, found, own.literal - 1);
            VECTOR_PUSH(m->rt, found, table[slot].literal - 1);
        }
    }
    /* Merging twins keeps the rows of other twins proportional, which is all that the argument needs. */
    for (size_t i = 0; i < found.size; i += 2) model_merge(m, found.at[i], found.at[i + 1]);
    rt_free(m->rt, found.at);
    rt_free(m->rt, table);
}
