/* Reads the caller's model as a spin model in integers.
 *
 * With x = (1 + s) / 2, four times a binary term is 4 l x = 2 l + 2 l s, or
 * 4 q x x' = q + q s + q s' + q s s'. */
#include "engine/weight.h"
#include "scale.h"

typedef struct source {
    const dp_model *model;
    scale unit;
} source;

/* Scaling by a power of two is exact, and so is taking the high word's part away. */
static inline weight integer_part(double x, const scale *unit) {
    const double scaled = x * unit->factors[0] * unit->factors[1];
    if (WEIGHT_BITS == 64) return w_from((int64_t)scaled);
    const int64_t high = (int64_t)(scaled * 0x1p-62);
    return w_add(w_shifted(w_from(high), 62), w_from((int64_t)(scaled - (double)high * 0x1p62)));
}

static inline weight source_term(const source *in, const double *values, int64_t i, int64_t exact_start) {
    if (!in->model->exact) return integer_part(values[i], &in->unit);
    return w_shifted(w_from_wide(in->model->exact[exact_start + i]), -in->unit.exponent);
}

static inline weight source_coupling(const source *in, int64_t i) {
    return source_term(in, in->model->quadratic, i, in->model->num_variables);
}

/* Fills `fields`, counts each variable's couplings into the zeroed `degrees`, and returns the constant. */
static weight source_read(runtime *rt, const source *in, weight *fields, int32_t *degrees) {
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

/* An energy of the spin model, in the caller's unit. */
static dp_bound source_energy(const source *in, weight energy) {
    return (dp_bound){w_to_wide(energy), in->unit.exponent - (in->model->binary ? 2 : 0), in->unit.dropped};
}
