/* Probing without a flow. No flip improves an optimum, so there every spin opposes the sum that it feels.
 *
 * Let F be the part of that sum that is known, and R the sum of |J| to the spins still open. An open spin is
 * forced once |F| > R. A known spin s has the room R - s F. If that is negative, the assumption is false;
 * otherwise each open coupling with 2 |J| above it is satisfied. All of this holds in every optimum. Unless
 * strict, it is enough to keep one with the fewest spins at +1, none of which can be indifferent. */
#include "engine/rules/probing/propagation.h"

enum { PROPAGATION_PATIENCE = 1000000, TICKS_PER_BRANCH = 20000 };

/* All zero between probes, but for `scanned`. */
typedef struct spin_state {
    weight pull;    /* the sum of J s over the known neighbours */
    weight decided; /* the sum of their |J| */
    weight scanned; /* once it is known: twice its heaviest coupling that may be open */
    int8_t spin;
    int8_t in_first; /* its spin in the first branch */
} spin_state;

typedef struct propagator {
    model *m;
    weight tie; /* 1 if a spin at +1 must gain by it, else 0 */
    spin_state *states;
    int_vector trail; /* the literals that follow, in order */
    size_t done;      /* so many have been passed on to their neighbours */
    int_vector first;
    drought drought;
} propagator;

static int8_t spin_of(int32_t literal) { return is_negative(literal) ? -1 : 1; }

static void force(propagator *p, int32_t literal) {
    spin_state *s = &p->states[variable_of(literal)];
    if (s->spin) return;
    s->spin = spin_of(literal);
    s->scanned = w_twice(p->m->nodes[variable_of(literal)].strength);
    VECTOR_PUSH(p->m->rt, p->trail, literal);
}

/* Returns false if the spin would rather flip, whatever the open ones are. */
static inline bool examine_spin(propagator *p, int32_t v) {
    const node_data *n = &p->m->nodes[v];
    spin_state *s = &p->states[v];
    const weight known = w_add(n->field, s->pull);
    const weight open = w_sub(n->strength, w_add(w_abs(n->field), s->decided));
    if (!s->spin) {
        if (w_less(open, w_add(known, p->tie))) force(p, literal_of(v, true));
        else if (w_less(open, w_neg(known))) force(p, literal_of(v, false));
        return true;
    }
    const weight room = s->spin < 0 ? w_add(open, known) : w_sub(open, w_add(known, p->tie));
    if (w_is_negative(room)) return false;
    if (!w_less(room, w_min(s->scanned, w_twice(open)))) return true;
    s->scanned = W_ZERO;
    rt_tick(p->m->rt, n->degree);
    FOR_ROW(e, p->m, v) {
        const weight twice = w_twice(w_abs(e->coupling));
        if (w_less(room, twice)) force(p, literal_of(e->node, w_is_positive(e->coupling) == (s->spin > 0)));
        else s->scanned = w_max(s->scanned, twice);
    }
    return true;
}

/* Returns false if no optimum has the literal. The trail holds what follows, or some of it. */
static bool propagate(propagator *p, int32_t assumed) {
    runtime *rt = p->m->rt;
    const int64_t limit = rt->ticks + TICKS_PER_BRANCH;
    bool consistent = true;
    p->trail.size = 0;
    force(p, assumed);
    for (p->done = 0; consistent && p->done < p->trail.size && rt->ticks < limit;) {
        const int32_t literal = p->trail.at[p->done++], v = variable_of(literal);
        rt_tick(rt, 4 + 2 * (int64_t)p->m->nodes[v].degree);
        consistent = examine_spin(p, v);
        FOR_ROW(e, p->m, v) {
            spin_state *s = &p->states[e->node];
            s->pull = w_add(s->pull, w_neg_if(e->coupling, is_negative(literal)));
            s->decided = w_add(s->decided, w_abs(e->coupling));
            consistent &= examine_spin(p, e->node);
        }
    }
    for (size_t i = 0; i < p->trail.size; i++) {
        const int32_t v = variable_of(p->trail.at[i]);
        p->states[v].spin = 0;
        if (i >= p->done) continue;
        FOR_ROW(e, p->m, v) p->states[e->node].pull = p->states[e->node].decided = W_ZERO;
    }
    return consistent;
}

static inline bool could_tip(const node_data *n, weight coupling) {
    return !w_less(w_twice(w_add(w_abs(coupling), w_abs(n->field))), n->strength);
}

/* Nothing follows from a spin unless one of its couplings and the field at either end are half of all there.
 */
static bool may_propagate(model *m, int32_t v) {
    rt_tick(m->rt, 2 + m->nodes[v].degree);
    FOR_ROW(e, m, v) {
        if (could_tip(&m->nodes[v], e->coupling) || could_tip(&m->nodes[e->node], e->coupling)) return true;
    }
    return false;
}

static void propagate_both_ways(propagator *p, int32_t v) {
    const int32_t plus = literal_of(v, false), minus = plus ^ 1;
    if (!propagate(p, plus)) {
        model_fix(p->m, minus);
        return;
    }
    const int_vector first = p->trail;
    p->trail = p->first;
    p->first = first;
    if (!propagate(p, minus)) {
        for (size_t i = 0; i < first.size; i++) model_fix(p->m, first.at[i]);
        return;
    }
    for (size_t i = 1; i < first.size; i++)
        p->states[variable_of(first.at[i])].in_first = spin_of(first.at[i]);
    for (size_t i = 1; i < p->trail.size; i++) {
        const int32_t literal = p->trail.at[i];
        const int8_t other = p->states[variable_of(literal)].in_first;
        if (other == spin_of(literal)) model_fix(p->m, literal);
        else if (other) model_merge(p->m, literal, minus);
    }
    for (size_t i = 1; i < first.size; i++) p->states[variable_of(first.at[i])].in_first = 0;
}

void apply_propagation(reducer *r) {
    model *m = &r->model;
    propagator *p = stage_memory(r, sizeof(propagator));
    p->m = m;
    p->tie = w_from(!r->strict);
    const int64_t wait = scaled_ticks(r, PROPAGATION_PATIENCE + 50.0 * m->num_remaining);
    for (int32_t v; (v = next_node_while_paying(r, &p->drought, wait)) != NO_NODE;) {
        /* A hub is dear to set, and in a dense model the flow does better. */
        if (m->nodes[v].degree > HUB_DEGREE || !may_propagate(m, v)) continue;
        if (!p->states) p->states = RT_ZEROED(m->rt, spin_state, m->reference);
        propagate_both_ways(p, v);
    }
}
