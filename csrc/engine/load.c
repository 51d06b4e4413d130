/* Builds the model from the input. Variables whose spin is already known never enter the graph. */
#include "engine/load.h"

#include "engine/model/rows.h"

/* Turns the couplings of known spins into fields, and those between two of them into the constant. */
static void substitute_known(model *m, const source *in, const int8_t *spins, weight *fields,
                             int32_t *degrees) {
    for (int64_t i = 0; i < in->model->num_couplings; i++) {
        int32_t u = in->model->rows[i], v = in->model->columns[i];
        rt_tick(m->rt, 1);
        if (!spins[u] && !spins[v]) continue;
        int32_t known = spins[u] ? u : v, other = spins[u] ? v : u;
        fields[other] = w_add(fields[other], w_neg_if(source_coupling(in, i), spins[known] < 0));
        degrees[u]--;
        degrees[v]--;
    }
    for (int32_t v = 0; v < m->reference; v++) {
        if (!spins[v]) continue;
        bool negative = spins[v] < 0;
        m->constant = w_add(m->constant, w_neg_if(fields[v], negative));
        retire(m, literal_of(m->reference, negative),
               (dp_step){v, m->reference, m->reference, m->reference, negative});
    }
}

void model_load(model *m, runtime *rt, const source *in, const int8_t *spins, bool keep_structure) {
    const int32_t n = (int32_t)in->model->num_variables;
    *m = (model){.rt = rt, .reference = n, .num_remaining = n, .keep_structure = keep_structure};
    weight *fields = RT_NEW(rt, weight, n + 1);
    int32_t *degrees = RT_ZEROED(rt, int32_t, n + 1);
    m->constant = source_read(rt, in, fields, degrees);
    fields[n] = W_ZERO;
    m->alias = RT_NEW(rt, int32_t, n + 1);
    for (int32_t v = 0; v <= n; v++) m->alias[v] = literal_of(v, false);
    VECTOR_RESERVE(rt, m->undo, n);
    substitute_known(m, in, spins, fields, degrees);

    size_t entries = 0;
    for (int32_t v = 0; v < n; v++) entries += (size_t)degrees[v];
    entry *row = carve_row(m, entries + 1);
    m->nodes = RT_NEW(rt, node_data, n + 1);
    for (int32_t v = 0; v <= n; row += degrees[v++]) {
        if (!remains(m, v)) continue;
        m->nodes[v] =
            (node_data){.field = fields[v], .strength = w_abs(fields[v]), .row = row, .room = degrees[v]};
        if (v < n) VECTOR_PUSH(rt, m->remaining, v);
    }
    rt_free(rt, fields);
    rt_free(rt, degrees);
    for (int64_t i = 0; i < in->model->num_couplings; i++) {
        int32_t u = in->model->rows[i], v = in->model->columns[i];
        rt_tick(rt, 2);
        if (spins[u] || spins[v]) continue;
        weight coupling = source_coupling(in, i);
        if (!w_is_zero(coupling)) link_nodes(m, u, v, coupling);
    }
}
