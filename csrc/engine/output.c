/* Writes what remains in the caller's vartype, and the way back.
 *
 * With s = 2 x - 1, J s s' = 4 J x x' - 2 J x - 2 J x' + J, and h s = 2 h x - h. */
#include "engine/output.h"

static void write_reduced_model(reducer *r, const source *in, bool with_integers, dp_reduction *result) {
    model *m = &r->model;
    const bool binary = in->model->binary;
    const int exponent = source_energy(in, W_ZERO).exponent;
    int_vector variables = model_remaining(m);
    double *linear = RT_NEW(m->rt, double, variables.size),
           *quadratic = RT_NEW(m->rt, double, m->num_couplings);
    int32_t *rows = RT_NEW(m->rt, int32_t, m->num_couplings),
            *columns = RT_NEW(m->rt, int32_t, m->num_couplings);
    dp_wide *exact =
        with_integers ? RT_NEW(m->rt, dp_wide, (int64_t)variables.size + m->num_couplings) : NULL;

    /* dimod inserts fastest when both ends ascend, so sort by row while walking the columns in order. */
    int32_t *position = r->marks, *next = RT_NEW(m->rt, int32_t, variables.size), count = 0;
    for (size_t i = 0; i < variables.size; i++) {
        position[variables.at[i]] = (int32_t)i;
        next[i] = count;
        FOR_ROW(e, m, variables.at[i]) count += e->node < variables.at[i];
    }
    weight offset = m->constant;
    for (size_t i = 0; i < variables.size; i++) {
        int32_t v = variables.at[i];
        weight bias = m->nodes[v].field;
        if (binary) offset = w_sub(offset, bias);
        rt_tick(m->rt, 1 + m->nodes[v].degree);
        FOR_ROW(e, m, v) {
            if (binary) bias = w_sub(bias, e->coupling);
            if (e->node < v) continue;
            int32_t at = next[position[e->node]]++;
            rows[at] = position[e->node];
            columns[at] = (int32_t)i;
            const dp_wide coupling = w_to_wide(w_shifted(e->coupling, 2 * binary));
            quadratic[at] = dp_wide_to_double(coupling, exponent);
            if (exact) exact[variables.size + (size_t)at] = coupling;
            if (binary) offset = w_add(offset, e->coupling);
        }
        const dp_wide field = w_to_wide(w_shifted(bias, binary));
        linear[i] = dp_wide_to_double(field, exponent);
        if (exact) exact[i] = field;
    }
    rt_free(m->rt, next);
    result->reduced =
        (dp_model){(int64_t)variables.size, count, rows, columns, linear, quadratic, exact, binary};
    result->remaining = variables.at;
    result->offset = w_to_wide(offset);
    result->bound = source_energy(in, model_bound(m));
}

/* Keeps only the flips that reach a remaining variable. */
static void write_projection(model *m, dp_reduction *result) {
    uint8_t *needed = RT_NEW(m->rt, uint8_t, m->reference);
    for (int32_t v = 0; v < m->reference; v++) needed[v] = remains(m, v);
    size_t start = m->gauge.size;
    for (size_t i = m->gauge.size; i-- > 0;) {
        dp_step step = m->gauge.at[i];
        if (!needed[step.target]) continue;
        needed[step.c] = true;
        m->gauge.at[--start] = step;
    }
    rt_free(m->rt, needed);
    result->num_projection_steps = (int64_t)(m->gauge.size - start);
    result->projection = m->gauge.size ? m->gauge.at + start : NULL;
}

static void write_expansion(model *m, dp_reduction *result) {
    for (size_t i = 0, j = m->undo.size; i + 1 < j; i++, j--) {
        dp_step step = m->undo.at[i];
        m->undo.at[i] = m->undo.at[j - 1];
        m->undo.at[j - 1] = step;
    }
    for (int32_t v = 0; v < m->reference; v++) model_resolve(m, literal_of(v, false));
    result->expansion = m->undo.at;
    result->num_expansion_steps = (int64_t)m->undo.size;
    result->aliases = m->alias;
}

void write_result(reducer *r, const source *in, bool with_integers, dp_reduction *result) {
    model *m = &r->model;
    write_reduced_model(r, in, with_integers, result);
    for (size_t i = 0; i < m->remaining.size; i++) drop_index(m, &m->nodes[m->remaining.at[i]]);
    for (size_t i = 0; i < m->pools.size; i++) rt_free(m->rt, m->pools.at[i]);
    rt_free(m->rt, m->nodes);
    write_projection(m, result);
    write_expansion(m, result);
}
