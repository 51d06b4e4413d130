/* The best state known, which every rule may read and improve.
 *
 * It is a value for each remaining node, so it is still a state after any change to the model, and no worse
 * unless a merge contradicts it. Energies are read off the model when asked for, so none can go stale. */
#ifndef DP_MODEL_INCUMBENT_H
#define DP_MODEL_INCUMBENT_H

#include "engine/model/model.h"

/* The literal of a remaining node that is true in the incumbent. At first every spin is -1. */
static inline int32_t incumbent_literal(const model *m, int32_t v) {
    return literal_of(v, !m->incumbent || m->incumbent[v]);
}

/* The sum of J s over a node's row. */
static inline weight incumbent_pull(model *m, int32_t v) {
    weight sum = W_ZERO;
    FOR_ROW(e, m, v) sum = w_add(sum, w_neg_if(e->coupling, is_negative(incumbent_literal(m, e->node))));
    rt_tick(m->rt, 2 + m->nodes[v].degree);
    return sum;
}

/* The energy of a component's fields and couplings. */
static inline weight incumbent_energy(model *m, component c) {
    weight twice = W_ZERO;
    for (size_t i = 0; i < c.size; i++) {
        const int32_t v = c.nodes[i];
        const weight terms = w_add(w_twice(m->nodes[v].field), incumbent_pull(m, v));
        twice = w_add(twice, w_neg_if(terms, is_negative(incumbent_literal(m, v))));
    }
    return w_half(twice);
}

/* Takes a state of one component unless it is worse, and returns whether it did. c.nodes[i] is -1 in that
 * state if negative[i] is set. */
INTERNAL bool incumbent_offer(model *m, component c, const uint8_t *negative);
/* Makes a literal true, whatever that does to the energy. */
INTERNAL void incumbent_set(model *m, int32_t literal);

#endif
