/* With h and J signed by the hot values, Q = 4 J and a_u = 2 h_u - 2 sum J_uk. So the relief of u is
 * 2 (sum |J_uk| - h_u), whatever its neighbours' hot values, and it is least if u is hot against its field.
 */
#include "engine/groups/form.h"

static weight relief_of(const node_data *n, bool hot_negative) {
    return w_twice(w_sub(w_sub(n->strength, w_abs(n->field)), w_neg_if(n->field, hot_negative)));
}

static bool outweighs_relief(const hot_form *f, const entry *e, int32_t u) {
    return w_outweighs(w_shifted(w_abs(e->coupling), 2), f->relief[u], f->strict);
}

/* A variable that can never be the one to give way takes the value that excludes its heaviest neighbour
 * that can. */
static void follow_neighbours(hot_form *f, const uint8_t *clearable) {
    for (int32_t u = 0; u < f->size; u++) {
        if (clearable[u]) continue;
        weight heaviest = W_ZERO;
        FOR_COUPLINGS(e, f, u) {
            const int32_t v = f->place[e->node];
            if (!clearable[v] || !w_less(heaviest, w_abs(e->coupling)) || !outweighs_relief(f, e, v))
                continue;
            heaviest = w_abs(e->coupling);
            f->hot_negative[u] = f->hot_negative[v] != w_is_negative(e->coupling);
        }
        f->relief[u] = relief_of(&f->m->nodes[f->nodes[u]], f->hot_negative[u]);
        rt_tick(f->m->rt, form_degree(f, u));
    }
}

/* The coupling that outweighs all else at a node, or NULL. */
static const entry *dominant_coupling(const hot_form *f, int32_t u) {
    FOR_COUPLINGS(e, f, u) {
        if (w_less(f->m->nodes[f->nodes[u]].strength, w_twice(w_abs(e->coupling)))) return e;
    }
    return NULL;
}

/* In a group of two the penalty cancels from the fields, so they say nothing. Such a variable can give way at
 * either value, and takes the one that excludes its partner. */
static void follow_partners(hot_form *f) {
    for (int32_t u = 0; u < f->size; u++) {
        const entry *e = dominant_coupling(f, u);
        rt_tick(f->m->rt, form_degree(f, u) / 2);
        if (!e) continue;
        f->hot_negative[u] = f->hot_negative[f->place[e->node]] != w_is_negative(e->coupling);
        f->relief[u] = relief_of(&f->m->nodes[f->nodes[u]], f->hot_negative[u]);
    }
}

static void choose_hot_values(hot_form *f) {
    uint8_t *clearable = RT_ZEROED(f->m->rt, uint8_t, f->size);
    for (int32_t u = 0; u < f->size; u++) {
        const node_data *n = &f->m->nodes[f->nodes[u]];
        f->place[f->nodes[u]] = u;
        f->hot_negative[u] = w_is_negative(n->field);
        f->relief[u] = relief_of(n, f->hot_negative[u]);
        f->num_terms += 1 + n->degree;
        FOR_COUPLINGS(e, f, u) {
            if (!outweighs_relief(f, e, u)) continue;
            clearable[u] = true;
            f->num_clearable++;
            break;
        }
        rt_tick(f->m->rt, 4 + n->degree / 2);
    }
    if (f->num_clearable) follow_neighbours(f, clearable), follow_partners(f);
    rt_free(f->m->rt, clearable);
}

hot_form form_of(model *m, component c, int32_t *place, bool strict) {
    hot_form f = {.m = m, .strict = strict, .size = (int32_t)c.size, .nodes = c.nodes, .place = place};
    f.hot_negative = RT_NEW(m->rt, uint8_t, c.size);
    f.relief = RT_NEW(m->rt, weight, c.size);
    choose_hot_values(&f);
    return f;
}

void form_read_linear(hot_form *f) {
    weight twice_constant = W_ZERO;
    f->linear = RT_NEW(f->m->rt, weight, f->size);
    for (int32_t u = 0; u < f->size; u++) {
        weight row = W_ZERO;
        FOR_COUPLINGS(e, f, u) row = w_add(row, w_neg_if(e->coupling, f->hot_negative[f->place[e->node]]));
        row = w_neg_if(row, f->hot_negative[u]);
        const weight field = w_neg_if(f->m->nodes[f->nodes[u]].field, f->hot_negative[u]);
        f->linear[u] = w_twice(w_sub(field, row));
        twice_constant = w_add(twice_constant, w_sub(row, w_twice(field)));
        rt_tick(f->m->rt, 2 + form_degree(f, u));
    }
    f->constant = w_half(twice_constant);
}

void form_free(hot_form *f) {
    void *blocks[] = {f->hot_negative, f->linear, f->relief};
    RT_FREE_ALL(f->m->rt, blocks);
}

weight form_energy(const hot_form *f, const uint8_t *hot) {
    weight energy = W_ZERO;
    rt_tick(f->m->rt, f->size);
    for (int32_t u = 0; u < f->size; u++) {
        if (!hot[u]) continue;
        energy = w_add(energy, f->linear[u]);
        FOR_COUPLINGS(e, f, u) {
            if (f->place[e->node] < u && hot[f->place[e->node]])
                energy = w_add(energy, form_coupling(f, u, e));
        }
        rt_tick(f->m->rt, form_degree(f, u));
    }
    return energy;
}

/* The divisor is kept as its odd part and the OR of all terms, as the odd part is soon 1. */
typedef struct divisor {
    weight odd, bits, last;
} divisor;

static inline void divide_also(divisor *d, weight term) {
    term = w_abs(term);
    d->bits = w_or(d->bits, term);
    if (w_equal(d->odd, w_from(1)) || w_equal(term, d->last) || w_is_zero(term)) return;
    d->odd = w_gcd(d->odd, d->last = term);
    while (!w_is_odd(d->odd)) d->odd = w_half(d->odd);
}

weight form_step(const hot_form *f) {
    divisor d = {W_ZERO, W_ZERO, W_ZERO};
    for (int32_t u = 0; u < f->size; u++) {
        divide_also(&d, f->linear[u]);
        FOR_COUPLINGS(e, f, u) divide_also(&d, w_shifted(e->coupling, 2));
        rt_tick(f->m->rt, 1 + form_degree(f, u));
    }
    if (w_is_zero(d.bits)) return w_from(1);
    for (; !w_is_odd(d.bits); d.bits = w_half(d.bits)) d.odd = w_twice(d.odd);
    return d.odd;
}
