/* With -DDP_DEBUG, rechecks every cached sum of the model after each step, and aborts on a fault. */
#include "engine/model/check.h"

#include "engine/debug.h"
#include "scale.h"

#ifdef DP_DEBUG

void model_check(model *m, bool after_rule) {
    if (!after_rule && m->reference + m->num_couplings > CHECK_EACH_STEP_UP_TO) return;
    int64_t entries = 0, count = 0;
    for (int32_t v = 0; v < m->reference; v++) {
        if (!remains(m, v)) continue;
        weight strength = w_abs(m->nodes[v].field);
        FOR_ROW(e, m, v) {
            assert(e->node != v && remains(m, e->node) && e->mirror < m->nodes[e->node].degree);
            const entry *mirror = &m->nodes[e->node].row[e->mirror];
            assert(mirror->node == v && w_equal(mirror->coupling, e->coupling) && !w_is_zero(e->coupling));
            strength = w_add(strength, w_abs(e->coupling));
        }
        assert(w_equal(strength, m->nodes[v].strength));
        assert(w_less(strength, w_shifted(w_from(1), WEIGHT_BITS - HEADROOM_BITS)));
        entries += m->nodes[v].degree;
        count++;
    }
    assert(entries == 2 * m->num_couplings && count == m->num_remaining);
    assert((int64_t)m->undo.size == m->reference - count);
}

#else

void model_check(model *m, bool after_rule) { (void)m, (void)after_rule; }

#endif
