#ifndef DP_INPUT_H
#define DP_INPUT_H

#include "engine/internal.h"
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
INTERNAL weight source_read(runtime *rt, const source *in, weight *fields, int32_t *degrees);
/* An energy of the spin model, in the caller's unit. */
INTERNAL dp_bound source_energy(const source *in, weight energy);

#endif
