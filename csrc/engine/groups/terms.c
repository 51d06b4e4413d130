/* For a clique with n hot members, (n - 1)(n - 2) / 2 = 1 - sum y + the sum of its pairs is never negative.
 * Taking m times it out of the model adds m to each member's bias, and takes m from each pair and from the
 * constant. A negative coupling is -|Q| y y' = |Q| / 2 ([y != y'] - y - y'), and a negative bias is
 * -|a| + |a| (1 - y). What is left is the bound.
 *
 * Propagation charges a clique only for being empty, which is at most what it costs. */
#include "engine/groups/terms.h"

#include "engine/groups/multipliers.h"

static void list_pairs(term_set *t) {
    const hot_form *f = t->f;
    VECTOR(pair_term) pairs = {0};
    t->first_pair = RT_ZEROED(f->m->rt, size_t, 2 * f->size + 1);
    for (int32_t literal = 0; literal < 2 * f->size; literal++) {
        const int32_t u = variable_of(literal);
        const weight *spare = t->cover.spare + t->cover.first_spare[u];
        FOR_COUPLINGS(e, f, u) {
            const weight coupling = *spare++;
            const int32_t hot = literal_of(f->place[e->node], false);
            if (w_is_negative(coupling))
                VECTOR_PUSH(f->m->rt, pairs,
                            ((pair_term){w_half(w_neg(coupling)), hot + !is_negative(literal)}));
            else if (!is_negative(literal) && !w_is_zero(coupling))
                VECTOR_PUSH(f->m->rt, pairs, ((pair_term){coupling, hot}));
        }
        t->first_pair[literal + 1] = pairs.size;
        rt_tick(f->m->rt, form_degree(f, u));
    }
    t->pairs = pairs.at;
}

static weight *linear_with_attractions(const hot_form *f) {
    weight *linear = RT_NEW(f->m->rt, weight, f->size);
    for (int32_t u = 0; u < f->size; u++) {
        linear[u] = f->linear[u];
        FOR_COUPLINGS(e, f, u) linear[u] = w_add(linear[u], w_half(w_min(W_ZERO, form_coupling(f, u, e))));
        rt_tick(f->m->rt, form_degree(f, u));
    }
    return linear;
}

bool terms_of(term_set *t, const hot_form *f, weight step, int64_t tick_limit) {
    runtime *rt = f->m->rt;
    *t = (term_set){.f = f, .cover = cover_by_cliques(f, tick_limit), .bound = W_ZERO, .spent = W_ZERO};
    clique_cover *cover = &t->cover;
    if (!cover->count) {
        cover_free(rt, cover);
        return false;
    }
    weight *linear = linear_with_attractions(f);
    t->multipliers = choose_multipliers(f, cover, linear, w_divided(step, 64), tick_limit);
    t->trail = RT_ZEROED(rt, int32_t, f->size);
    t->num_open = RT_NEW(rt, int32_t, cover->count);
    t->num_hot = RT_ZEROED(rt, int32_t, cover->count);
    for (int32_t c = 0; c < cover->count; c++) {
        const weight multiplier = t->multipliers[c];
        cover_add_spare(f, cover, c, w_sub(cover->capacity.at[c], multiplier), t->trail);
        FOR_MEMBERS(u, cover, c) linear[*u] = w_add(linear[*u], multiplier);
        t->bound = w_sub(t->bound, multiplier);
        t->num_open[c] = cover->first.at[c + 1] - cover->first.at[c];
    }
    t->price = RT_NEW(rt, weight, 2 * f->size);
    t->is_true = RT_ZEROED(rt, uint8_t, 2 * f->size);
    for (int32_t u = 0; u < f->size; u++) {
        t->price[2 * u] = w_max(W_ZERO, linear[u]);
        t->price[2 * u + 1] = w_max(W_ZERO, w_neg(linear[u]));
        t->bound = w_sub(t->bound, t->price[2 * u + 1]);
    }
    rt_free(rt, linear);
    list_pairs(t);
    return true;
}

void terms_free(term_set *t) {
    cover_free(t->f->m->rt, &t->cover);
    void *blocks[] = {t->multipliers, t->first_pair, t->pairs,    t->price,
                      t->is_true,     t->trail,      t->num_open, t->num_hot};
    RT_FREE_ALL(t->f->m->rt, blocks);
}

static void charge_literal(term_set *t, int32_t literal) {
    const clique_cover *cover = &t->cover;
    t->spent = w_add(t->spent, t->price[literal]);
    FOR_CLIQUES(c, cover, variable_of(literal)) {
        if (!is_negative(literal)) t->num_hot[*c]++;
        else if (!--t->num_open[*c]) t->spent = w_add(t->spent, t->multipliers[*c]);
        else if (t->num_open[*c] == 1 && !t->num_hot[*c] &&
                 w_less(w_sub(t->slack, t->spent), t->multipliers[*c])) {
            FOR_MEMBERS(u, cover, *c) assume_literal(t, literal_of(*u, false));
        }
    }
    const weight room = w_sub(t->slack, t->spent);
    for (size_t k = t->first_pair[literal]; k < t->first_pair[literal + 1]; k++) {
        const pair_term *pair = &t->pairs[k];
        t->price[pair->literal] = w_add(t->price[pair->literal], pair->cost);
        if (w_less(room, t->price[pair->literal])) assume_literal(t, pair->literal ^ 1);
    }
    rt_tick(t->f->m->rt, 12 + 2 * (int64_t)(t->first_pair[literal + 1] - t->first_pair[literal]));
}

static void refund_literal(term_set *t, int32_t literal) {
    for (size_t k = t->first_pair[literal]; k < t->first_pair[literal + 1]; k++)
        t->price[t->pairs[k].literal] = w_sub(t->price[t->pairs[k].literal], t->pairs[k].cost);
    FOR_CLIQUES(c, &t->cover, variable_of(literal)) {
        if (!is_negative(literal)) t->num_hot[*c]--;
        else if (!t->num_open[*c]++) t->spent = w_sub(t->spent, t->multipliers[*c]);
    }
    t->spent = w_sub(t->spent, t->price[literal]);
}

bool propagate_terms(term_set *t) {
    while (t->num_charged < t->num_true && !w_less(t->slack, t->spent))
        charge_literal(t, t->trail[t->num_charged++]);
    return !w_less(t->slack, t->spent);
}

bool propagate_all(term_set *t) {
    for (int32_t literal = 0; literal < 2 * t->f->size; literal++)
        if (w_less(w_sub(t->slack, t->spent), t->price[literal])) assume_literal(t, literal ^ 1);
    rt_tick(t->f->m->rt, t->f->size);
    return propagate_terms(t);
}

void retract_terms(term_set *t, int32_t count) {
    while (t->num_charged > count) refund_literal(t, t->trail[--t->num_charged]);
    while (t->num_true > count) t->is_true[t->trail[--t->num_true]] = false;
}
