#include "engine/model/incumbent.h"

#include <string.h>

void incumbent_set(model *m, int32_t literal) {
    if (!m->incumbent) m->incumbent = memset(RT_NEW(m->rt, uint8_t, m->reference), 1, (size_t)m->reference);
    m->incumbent[variable_of(literal)] = is_negative(literal);
}

/* Returns the change in energy. */
static weight flip(model *m, int32_t v) {
    const int32_t literal = incumbent_literal(m, v) ^ 1;
    incumbent_set(m, literal);
    return w_twice(w_neg_if(w_add(m->nodes[v].field, incumbent_pull(m, v)), is_negative(literal)));
}

bool incumbent_offer(model *m, component c, const uint8_t *negative) {
    int_vector flipped = {0};
    weight change = W_ZERO;
    for (size_t i = 0; i < c.size; i++) {
        if (incumbent_literal(m, c.nodes[i]) == literal_of(c.nodes[i], negative[i])) continue;
        change = w_add(change, flip(m, c.nodes[i]));
        VECTOR_PUSH(m->rt, flipped, c.nodes[i]);
    }
    const bool taken = !w_is_positive(change);
    for (size_t i = 0; !taken && i < flipped.size; i++) m->incumbent[flipped.at[i]] ^= 1;
    rt_free(m->rt, flipped.at);
    return taken;
}
