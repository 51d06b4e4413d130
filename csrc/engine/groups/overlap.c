/* Constraints that share variables lose most of their strength in a partition, so this step works on the
 * cliques themselves.
 *
 * Annealing seldom satisfies them all. So it first supposes that the bound is reached, where propagation is
 * strongest, and allows more only as each supposition is refuted. */
#include "engine/groups/overlap.h"

/* Returns the bound that the refutations leave. */
static weight search_upwards(labelling *l, term_set *t, weight bound, hot_state *best) {
    const double terms = (double)l->f->num_terms;
    int64_t limit = step_limit(l, STRESSED ? 100 : 1e5 + 2000 * terms);
    for (weight rise = W_ZERO; w_less(bound, best->energy); rise = w_add(w_twice(rise), l->step)) {
        const weight ceiling = w_min(w_add(bound, rise), w_sub(best->energy, l->step));
        if (!backtrack(l, t, ceiling, best, limit)) {
            l->gave_up = true;
            break;
        }
        bound = w_min(w_add(ceiling, l->step), best->energy);
        if (w_is_zero(rise)) limit = step_limit(l, STRESSED ? 100 : 1e5 + 100 * terms);
    }
    return bound;
}

/* Leaves on the trail the literals of every state within the slack, by propagation and by trying the opposite
 * of each literal of the best state. Returns false if there is no such state. */
static bool probe_terms(labelling *l, term_set *t, const uint8_t *hot) {
    const int64_t limit = step_limit(l, 1e5 + 300 * (double)l->f->num_terms);
    bool possible = propagate_all(t);
    for (int32_t before = -1; possible && before != t->num_true;) {
        before = t->num_true;
        for (int32_t u = 0; possible && u < t->f->size && !is_past(l, limit); u++) {
            if (!is_undecided(t, u)) continue;
            const int32_t count = t->num_true;
            assume_literal(t, literal_of(u, hot[u]));
            const bool refuted = !propagate_terms(t);
            retract_terms(t, count);
            if (refuted) assume_literal(t, literal_of(u, !hot[u]));
            possible = propagate_terms(t);
        }
    }
    return possible;
}

/* Terms must vanish only if these cliques give about the best bound, and the gap is a few of them. */
static bool is_promising(const labelling *l, const term_set *t, weight bound, weight known) {
    weight total = W_ZERO;
    for (int32_t c = 0; c < t->cover.count; c++) total = w_add(total, t->multipliers[c]);
    if (l->f->size <= 32 || l->r->effort > 4) return true;
    return w_less(w_sub(bound, t->bound), w_twice(l->step)) &&
           !w_less(w_divided(total, 3), w_sub(known, bound));
}

weight bound_by_cliques(labelling *l, weight bound, hot_state *best, uint8_t *proven) {
    term_set t;
    if (!terms_of(&t, l->f, l->step, step_limit(l, 1e5 + 300 * (double)l->f->num_terms))) return bound;
    bound = w_on_lattice(w_max(bound, t.bound), best->energy, l->step);
    if (is_promising(l, &t, bound, best->energy)) {
        bound = search_upwards(l, &t, bound, best);
        const weight ceiling = ceiling_below(l, best->energy);
        t.slack = w_sub(ceiling, t.bound);
        /* Either the best state is an optimum, or every optimum is under the ceiling and has these literals.
         */
        const bool unbeatable = w_less(ceiling, bound) || !probe_terms(l, &t, best->hot);
        for (int32_t u = 0; u < l->f->size; u++)
            proven[u] = unbeatable || t.is_true[literal_of(u, !best->hot[u])];
        if (unbeatable) bound = best->energy;
    }
    terms_free(&t);
    return bound;
}
