/* A step that agrees with the known optimum must leave its energy as it is. A strict step must agree. Any
 * other may break a tie against it, so the caller is then asked for an optimum of what remains. */
#include "engine/model/audit.h"

#include "engine/debug.h"
#include "engine/model/bounds.h"

#ifdef DP_DEBUG

typedef struct audit {
    const dp_known_optimum *known;
    const char *rule;
    bool strict;
    bool adrift; /* the caller could not minimise the model, and is asked again after this stage */
    weight minimum;
    uint8_t *negative; /* the optimum that is followed, and the reference */
    size_t steps_seen;
} audit;

static void report_fault(model *m, size_t step, const char *fault) {
    const audit *a = m->audit;
    m->audit = NULL;
    a->known->report(a->known->user, a->rule, step < m->undo.size ? m->undo.at[step].target : -1, fault);
}

static weight followed_energy(const model *m) {
    const uint8_t *negative = m->audit->negative;
    weight energy = m->constant;
    for (int32_t v = 0; v < m->reference; v++) {
        if (!remains(m, v)) continue;
        weight felt = m->nodes[v].field;
        FOR_ROW(e, m, v) {
            if (e->node < v) felt = w_add(felt, w_neg_if(e->coupling, negative[e->node]));
        }
        energy = w_add(energy, w_neg_if(felt, negative[v]));
    }
    return energy;
}

static bool step_agrees(const uint8_t *negative, dp_step step) {
    const int a = negative[step.a], pattern = (a != negative[step.b]) + 2 * (a != negative[step.c]);
    return negative[step.target] == (a ^ (step.flips >> pattern & 1));
}

/* Removed variables keep their numbers, and have no terms. */
static bool follow_another_optimum(model *m) {
    const audit *a = m->audit;
    const int32_t n = m->reference;
    int32_t *rows = RT_NEW(m->rt, int32_t, m->num_couplings),
            *columns = RT_NEW(m->rt, int32_t, m->num_couplings);
    dp_wide *terms = RT_ZEROED(m->rt, dp_wide, n + m->num_couplings);
    int8_t *state = RT_NEW(m->rt, int8_t, n);
    for (int32_t v = 0, count = 0; v < n; v++) {
        if (!remains(m, v)) continue;
        terms[v] = w_to_wide(m->nodes[v].field);
        FOR_ROW(e, m, v) {
            if (e->node > v) continue;
            rows[count] = v;
            columns[count] = e->node;
            terms[n + count++] = w_to_wide(e->coupling);
        }
    }
    const dp_model now = {n, m->num_couplings, rows, columns, NULL, NULL, terms, false};
    const bool found = a->known->minimise && a->known->minimise(a->known->user, &now, state);
    for (int32_t v = 0; found && v < n; v++) a->negative[v] = state[v] <= 0;
    void *blocks[] = {rows, columns, terms, state};
    RT_FREE_ALL(m->rt, blocks);
    return found;
}

static void audit_new_steps(model *m, bool stage_is_over) {
    audit *a = m->audit;
    const size_t first = a->steps_seen, end = a->steps_seen = m->undo.size;
    if (a->adrift && !stage_is_over) return;
    size_t step = first;
    while (!a->adrift && step < end && step_agrees(a->negative, m->undo.at[step])) step++;
    const bool agrees = !a->adrift && step == end;
    if (!agrees && a->strict) {
        report_fault(m, step, "rules out an optimum");
        return;
    }
    if (agrees && !stage_is_over && m->reference + m->num_couplings > CHECK_EACH_STEP_UP_TO) return;
    if (!agrees && w_less(a->minimum, followed_energy(m)) && (a->adrift = !follow_another_optimum(m))) return;
    a->adrift = false;
    const weight energy = followed_energy(m);
    if (agrees && !w_equal(energy, a->minimum)) report_fault(m, first, "changes the energy of the optimum");
    else if (!w_equal(energy, a->minimum)) report_fault(m, step, "loses the minimum");
}

void audit_open(model *m, const source *in, const dp_known_optimum *known, bool strict, const char *rule) {
    if (!known) return;
    const int32_t n = m->reference;
    audit *a = m->audit = RT_NEW(m->rt, audit, 1);
    *a =
        (audit){.known = known, .rule = rule, .strict = strict, .negative = RT_ZEROED(m->rt, uint8_t, n + 1)};
    weight *fields = RT_NEW(m->rt, weight, n);
    int32_t *degrees = RT_ZEROED(m->rt, int32_t, n);
    a->minimum = source_read(m->rt, in, fields, degrees);
    for (int32_t v = 0; v < n; v++) {
        a->negative[v] = known->state[v] <= 0;
        a->minimum = w_add(a->minimum, w_neg_if(fields[v], a->negative[v]));
    }
    for (int64_t i = 0; i < in->model->num_couplings; i++) {
        const bool differ = a->negative[in->model->rows[i]] != a->negative[in->model->columns[i]];
        a->minimum = w_add(a->minimum, w_neg_if(source_coupling(in, i), differ));
    }
    rt_free(m->rt, fields);
    rt_free(m->rt, degrees);
    audit_end_stage(m);
}

void audit_begin_stage(model *m, const char *rule) {
    if (m->audit && rule) m->audit->rule = rule;
}

void audit_step(model *m) {
    if (m->audit) audit_new_steps(m, false);
}

void audit_end_stage(model *m) {
    if (m->audit) audit_new_steps(m, true);
    if (m->audit && w_less(m->audit->minimum, model_bound(m)))
        report_fault(m, SIZE_MAX, "raises the bound above the minimum");
}

#else

void audit_open(model *m, const source *in, const dp_known_optimum *known, bool strict, const char *rule) {
    (void)m, (void)in, (void)known, (void)strict, (void)rule;
}
void audit_begin_stage(model *m, const char *rule) { (void)m, (void)rule; }
void audit_step(model *m) { (void)m; }
void audit_end_stage(model *m) { (void)m; }

#endif
