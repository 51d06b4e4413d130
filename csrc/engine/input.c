/* Reads the caller's model as a spin model in integers.
 *
 * With x = (1 + s) / 2, four times a binary term is 4 l x = 2 l + 2 l s, or
 * 4 q x x' = q + q s + q s' + q s s'. */
#include "engine/input.h"

weight source_read(runtime *rt, const source *in, weight *fields, int32_t *degrees) {
    const dp_model *input = in->model;
    weight constant = W_ZERO;
    for (int64_t v = 0; v < input->num_variables; v++) {
        fields[v] = source_term(in, input->linear, v, 0);
        if (input->binary) constant = w_add(constant, fields[v] = w_twice(fields[v]));
    }
    for (int64_t i = 0; i < input->num_couplings; i++) {
        int32_t u = input->rows[i], v = input->columns[i];
        degrees[u]++;
        degrees[v]++;
        rt_tick(rt, 1);
        if (!input->binary) continue;
        weight coupling = source_coupling(in, i);
        fields[u] = w_add(fields[u], coupling);
        fields[v] = w_add(fields[v], coupling);
        constant = w_add(constant, coupling);
    }
    return constant;
}

dp_bound source_energy(const source *in, weight energy) {
    return (dp_bound){w_to_wide(energy), in->unit.exponent - (in->model->binary ? 2 : 0), in->unit.dropped};
}
