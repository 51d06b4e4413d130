#include "engine/groups/signs.h"

#include "engine/model/rows.h"

enum { PAIRS_TRIED_UP_TO = 200, NUM_SAMPLES = 24, LEAST_TERMS_EACH = 6 };

/* With mere pairs, as in a sparse independent set, the labels' bound is little more than roof duality's. */
bool groups_look_useful(const hot_form *f, const partition *p, uint32_t thinnest) {
    int64_t in_larger_groups = 0;
    for (int32_t i = 0; i < p->count; i++)
        if (p->first[i + 1] - p->first[i] > 2) in_larger_groups += p->first[i + 1] - p->first[i];
    if (f->size > PAIRS_TRIED_UP_TO && in_larger_groups * thinnest < f->size) return false;
    return p->num_plural && !w_less(p->inside, w_divided(p->total, thinnest));
}

/* A squared penalty on k variables gives each a field of (k - 2) / (k - 1) of its couplings. */
static bool has_strong_fields(const hot_form *f) {
    weight fields = W_ZERO, strengths = W_ZERO;
    for (int32_t u = 0; u < f->size; u++) {
        fields = w_add(fields, w_abs(f->m->nodes[f->nodes[u]].field));
        strengths = w_add(strengths, f->m->nodes[f->nodes[u]].strength);
    }
    return !w_less(fields, w_divided(strengths, 3));
}

static bool heaviest_is_in_a_triangle(const hot_form *f, int32_t u) {
    const entry *heaviest = f->m->nodes[f->nodes[u]].row;
    FOR_COUPLINGS(e, f, u) {
        if (w_less(w_abs(heaviest->coupling), w_abs(e->coupling))) heaviest = e;
    }
    FOR_COUPLINGS(e, f, u) {
        if (e != heaviest && !w_is_zero(model_coupling(f->m, heaviest->node, e->node))) return true;
    }
    return false;
}

bool cliques_look_useful(const hot_form *f) {
    if (f->num_terms <= LEAST_TERMS_EACH * (int64_t)f->size || !has_strong_fields(f)) return false;
    int found = 0;
    for (int64_t k = 0; k < NUM_SAMPLES; k++)
        found += heaviest_is_in_a_triangle(f, (int32_t)(k * f->size / NUM_SAMPLES));
    return 3 * found > 2 * NUM_SAMPLES;
}
