/* The best multipliers are the dual solution of a linear programme: minimise sum linear_u y_u over [0, 1], at
 * a cost of its capacity for each unit by which a clique passes 1. This is the primal-dual method of
 * Chambolle and Pock with diagonal steps, in rough integers. It starts from half the capacities, the weights
 * of squared penalties. Any multipliers are sound, so its precision matters only to the strength of the
 * bound. */
#include "engine/groups/multipliers.h"

#include "engine/debug.h"

enum { STEPS_PER_CHECK = 25, PATIENT_CHECKS = 4, MOST_CHECKS = STRESSED ? 1 : 400 };

typedef struct saddle {
    const clique_cover *cover;
    int32_t size;
    int64_t one;                  /* y is kept times this, in the unit of the costs */
    int64_t *linear, *y, *ahead;  /* by variable; `ahead` is y, extrapolated */
    int64_t *capacity, *multiple; /* by clique */
} saddle;

static inline int64_t clamped(int64_t x, int64_t most) { return x < 0 ? 0 : x > most ? most : x; }

/* Takes one step, and returns the bound from before it. */
static int64_t saddle_step(saddle *s) {
    const clique_cover *cover = s->cover;
    int64_t bound = 0;
    for (int32_t u = 0; u < s->size; u++) {
        const int32_t count = cover->first_of[u + 1] - cover->first_of[u];
        int64_t reduced = s->linear[u];
        if (!count) continue;
        FOR_CLIQUES(c, cover, u) reduced += s->multiple[*c];
        const int64_t y = clamped(s->y[u] - reduced / count, s->one);
        s->ahead[u] = 2 * y - s->y[u];
        s->y[u] = y;
        bound += reduced < 0 ? reduced : 0;
    }
    for (int32_t c = 0; c < cover->count; c++) {
        int64_t excess = -s->one;
        FOR_MEMBERS(u, cover, c) excess += s->ahead[*u];
        bound -= s->multiple[c];
        const int32_t count = cover->first.at[c + 1] - cover->first.at[c];
        s->multiple[c] = clamped(s->multiple[c] + excess / count, s->capacity[c]);
    }
    return bound;
}

weight *choose_multipliers(const hot_form *f, const clique_cover *cover, const weight *linear,
                           weight precision, int64_t tick_limit) {
    runtime *rt = f->m->rt;
    const size_t size = (size_t)f->size, count = (size_t)cover->count;
    int64_t *store = RT_ZEROED(rt, int64_t, 3 * size + 4 * count), *by_clique = store + 3 * size;
    saddle s = {cover, f->size, 0, store, store + size, store + 2 * size, by_clique, by_clique + count};
    int64_t *best = by_clique + 2 * count, *checked = best + count, best_bound = INT64_MIN;
    weight largest = precision, total = W_ZERO;
    for (size_t c = 0; c < count; c++) largest = w_max(largest, cover->capacity.at[c]);
    for (size_t u = 0; u < size; u++) largest = w_max(largest, w_abs(linear[u]));
    const int shift =
        w_bit_length(largest) - 60 + w_bit_length(w_from((int64_t)(size + cover->members.size)));
    for (size_t u = 0; u < size; u++) s.linear[u] = w_rough(linear[u], shift);
    for (size_t c = 0; c < count; c++) {
        s.capacity[c] = w_rough(cover->capacity.at[c], shift);
        s.multiple[c] = s.capacity[c] / 2;
        total = w_add(total, cover->capacity.at[c]);
    }
    s.one = w_rough(w_divided(total, 2 * (uint32_t)count), shift);
    for (int check = 0, idle = 0; check < MOST_CHECKS && idle < PATIENT_CHECKS; check++) {
        for (size_t c = 0; c < count; c++) checked[c] = s.multiple[c];
        const int64_t bound = saddle_step(&s);
        idle = check && bound - best_bound <= w_rough(precision, shift) ? idle + 1 : 0;
        for (size_t c = 0; c < count && bound > best_bound; c++) best[c] = checked[c];
        if (bound > best_bound) best_bound = bound;
        if (rt->ticks >= tick_limit || rt->out_of_time) break;
        for (int step = 1; step < STEPS_PER_CHECK; step++) saddle_step(&s);
        rt_tick(rt, STEPS_PER_CHECK * (int64_t)(cover->members.size + 4 * (size + count)));
    }
    weight *multipliers = RT_NEW(rt, weight, count);
    for (size_t c = 0; c < count; c++)
        multipliers[c] = shift < 0 ? w_from(best[c] >> -shift) : w_shifted(w_from(best[c]), shift);
    rt_free(rt, store);
    return multipliers;
}
