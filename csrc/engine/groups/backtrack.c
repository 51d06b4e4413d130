/* Depth-first search with propagation. It fills next the clique with the fewest open members for the number
 * of dead ends that it has been in, and starts afresh at growing intervals. */
#include "engine/groups/backtrack.h"

enum { FIRST_RESTART = 60, NO_CHOICE = -1 };

typedef struct backtracking {
    labelling *l;
    term_set *t;
    hot_state *best;
    int64_t *blame;       /* by clique */
    int_vector decisions; /* their places in the trail */
} backtracking;

static int32_t cheapest_member(backtracking *b, int32_t c) {
    const term_set *t = b->t;
    const weight grain = w_half(b->l->step);
    int32_t best = NO_CHOICE;
    uint64_t ties = 0;
    FOR_MEMBERS(u, &t->cover, c) {
        if (!is_undecided(t, *u)) continue;
        const weight dearer = best == NO_CHOICE ? w_neg(W_HUGE) : w_sub(t->price[2 * *u], t->price[best]);
        if (w_less(grain, dearer)) continue;
        if (w_less(dearer, w_neg(grain))) ties = 0;
        if (next_random(b->l) % ++ties == 0) best = 2 * *u;
    }
    return best;
}

static int32_t next_decision(backtracking *b) {
    const term_set *t = b->t;
    const weight room = w_sub(t->slack, t->spent);
    int32_t best = -1;
    for (int32_t c = 0; c < t->cover.count; c++) {
        if (t->num_hot[c] || !t->num_open[c] || !w_less(room, t->multipliers[c])) continue;
        if (best < 0 || t->num_open[c] * b->blame[best] < t->num_open[best] * b->blame[c]) best = c;
    }
    rt_tick(b->l->rt, t->cover.count / 2);
    if (best >= 0) return cheapest_member(b, best);
    rt_tick(b->l->rt, t->f->size / 4);
    for (int32_t u = 0; u < t->f->size; u++)
        if (is_undecided(t, u)) return literal_of(u, w_less(t->price[2 * u + 1], t->price[2 * u]));
    return NO_CHOICE;
}

static void take_state(backtracking *b) {
    term_set *t = b->t;
    uint8_t *hot = RT_NEW(b->l->rt, uint8_t, t->f->size);
    for (int32_t u = 0; u < t->f->size; u++) hot[u] = t->is_true[2 * u];
    const hot_state found = {hot, form_energy(t->f, hot)};
    if (w_less(found.energy, b->best->energy)) {
        hot = b->best->hot;
        *b->best = found;
        t->slack = w_min(t->slack, w_sub(w_sub(found.energy, b->l->step), t->bound));
    }
    rt_free(b->l->rt, hot);
}

/* Returns whether the tree was searched to its end. */
static bool search_tree(backtracking *b, int64_t dead_ends, int64_t tick_limit) {
    term_set *t = b->t;
    b->decisions.size = 0;
    for (bool alive = propagate_all(t); !is_past(b->l, tick_limit); alive = propagate_terms(t)) {
        const int32_t literal = alive ? next_decision(b) : NO_CHOICE;
        if (literal != NO_CHOICE) {
            VECTOR_PUSH(b->l->rt, b->decisions, t->num_true);
            assume_literal(t, literal);
            continue;
        }
        if (alive) take_state(b);
        if (!b->decisions.size || w_is_negative(t->slack)) return true;
        if (!dead_ends--) return false;
        if (t->num_charged) {
            FOR_CLIQUES(c, &t->cover, variable_of(t->trail[t->num_charged - 1])) b->blame[*c]++;
        }
        const int32_t place = b->decisions.at[--b->decisions.size], failed = t->trail[place];
        retract_terms(t, place);
        assume_literal(t, failed ^ 1);
    }
    return false;
}

bool backtrack(labelling *l, term_set *t, weight ceiling, hot_state *best, int64_t tick_limit) {
    backtracking b = {.l = l, .t = t, .best = best, .blame = RT_NEW(l->rt, int64_t, t->cover.count)};
    for (int32_t c = 0; c < t->cover.count; c++) b.blame[c] = 1;
    t->slack = w_sub(ceiling, t->bound);
    bool finished = false;
    for (int64_t dead_ends = FIRST_RESTART; !finished && !is_past(l, tick_limit);
         dead_ends += dead_ends / 4) {
        finished = search_tree(&b, dead_ends, tick_limit);
        retract_terms(t, 0);
    }
    rt_free(l->rt, b.blame);
    rt_free(l->rt, b.decisions.at);
    return finished;
}
