/* The changes that rules can make to the model. */
#include "engine/model/model.h"

#include "engine/model/audit.h"
#include "engine/model/bounds.h"
#include "engine/model/check.h"
#include "engine/model/incumbent.h"
#include "engine/model/rows.h"

int_vector model_remaining(model *m) {
    size_t count = 0;
    rt_tick(m->rt, (int64_t)m->remaining.size);
    for (size_t i = 0; i < m->remaining.size; i++)
        if (remains(m, m->remaining.at[i])) m->remaining.at[count++] = m->remaining.at[i];
    m->remaining.size = count;
    return m->remaining;
}

int32_t model_resolve(model *m, int32_t literal) {
    int32_t end = literal;
    while (end != ELIMINATED && !remains(m, variable_of(end))) {
        int32_t next = m->alias[variable_of(end)];
        end = next == ELIMINATED ? ELIMINATED : next ^ (end & 1);
    }
    /* Point the whole chain at its end. */
    while (literal != end) {
        int32_t *alias = &m->alias[variable_of(literal)], sign = literal & 1;
        literal = *alias == ELIMINATED ? ELIMINATED : *alias ^ sign;
        *alias = end == ELIMINATED ? ELIMINATED : end ^ sign;
    }
    return end;
}

void retire(model *m, int32_t alias, dp_step step) {
    m->alias[step.target] = alias;
    m->undo.at[m->undo.size++] = step;
    m->rt->progress = m->reference - --m->num_remaining;
    rt_tick(m->rt, 8);
}

/* Which of two nodes a merge removes. Moving the shorter row keeps hubs cheap, and it is the only one
 * that the other can cover. */
static int32_t merged_away(const model *m, int32_t u, int32_t v) {
    return u == m->reference || (v != m->reference && m->nodes[u].degree > m->nodes[v].degree) ? v : u;
}

bool model_may_merge(model *m, int32_t u, int32_t v) {
    int32_t gone = merged_away(m, u, v), kept = gone == u ? v : u;
    if (!m->keep_structure || kept == m->reference) return true;
    FOR_ROW(e, m, gone) {
        if (e->node != kept && find_coupling(m, kept, e->node) == ABSENT) return false;
    }
    return true;
}

bool model_merge(model *m, int32_t a, int32_t b) {
    a = model_resolve(m, a);
    b = model_resolve(m, b);
    int32_t u = variable_of(a), v = variable_of(b);
    if (u == v || !model_may_merge(m, u, v)) return false;
    int32_t gone = merged_away(m, u, v), kept = gone == u ? v : u;
    bool opposite = is_negative(a ^ b);
    bounds_before_merge(m, gone, kept);
    const weight constant = m->constant;
    node_data *n = &m->nodes[gone];
    while (n->degree) {
        entry e = unlink_entry(m, gone, n->degree - 1);
        add_coupling(m, kept, e.node, w_neg_if(e.coupling, opposite));
    }
    add_coupling(m, kept, m->reference, w_neg_if(n->field, opposite));
    drop_index(m, n);
    bounds_after_removal(m, gone, w_sub(m->constant, constant));
    retire(m, literal_of(kept, opposite), (dp_step){gone, kept, kept, kept, opposite});
    model_check(m, false);
    audit_step(m);
    return true;
}

bool model_fix(model *m, int32_t literal) { return model_merge(m, literal, literal_of(m->reference, false)); }

bool model_eliminate(model *m, const set_minimum *set) {
    /* The Walsh transform of the four energies: a constant, and a coupling for each boundary pair. */
    static const int ends[4][2] = {{0, 0}, {0, 1}, {0, 2}, {1, 2}};
    weight terms[4];
    for (int term = 0; term < 4; term++) {
        weight sum = W_ZERO;
        for (int p = 0; p < 4; p++)
            sum = w_add(sum, w_neg_if(set->energy[p], (p & term) == 1 || (p & term) == 2));
        if (w_is_odd(sum) || w_is_odd(w_half(sum))) return false;
        terms[term] = w_half(w_half(sum));
        int32_t u = set->boundary[ends[term][0]], v = set->boundary[ends[term][1]];
        if (m->keep_structure && !w_is_zero(sum) && u != v && u != m->reference &&
            find_coupling(m, u, v) == ABSENT)
            return false;
    }
    const weight constant = m->constant;
    for (int32_t i = 0; i < set->size; i++) {
        int32_t v = set->variables[i];
        while (m->nodes[v].degree) unlink_entry(m, v, m->nodes[v].degree - 1);
        drop_index(m, &m->nodes[v]);
        retire(m, ELIMINATED,
               (dp_step){v, set->boundary[0], set->boundary[1], set->boundary[2], set->flips[i]});
    }
    for (int term = 0; term < 4; term++)
        add_coupling(m, set->boundary[ends[term][0]], set->boundary[ends[term][1]], terms[term]);
    bounds_after_removal(m, set->variables[0], w_sub(m->constant, constant));
    model_check(m, false);
    audit_step(m);
    return true;
}

void model_fix_by_flipping(model *m, int32_t literal, component c) {
    enum { FLIP_IF_NEGATIVE = 6, FLIP_IF_POSITIVE = 9 };
    int32_t pin = variable_of(literal), flips = is_negative(literal) ? FLIP_IF_POSITIVE : FLIP_IF_NEGATIVE;
    const bool disagrees = m->incumbent && incumbent_literal(m, pin) != literal;
    for (size_t i = 0; i < c.size; i++) {
        const int32_t v = c.nodes[i];
        if (disagrees) incumbent_set(m, incumbent_literal(m, v) ^ 1);
        if (v != pin) VECTOR_PUSH(m->rt, m->gauge, ((dp_step){v, m->reference, v, pin, flips}));
    }
    model_fix(m, literal);
}
