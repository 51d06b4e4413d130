/* What the annealer and the growth of balls share. */
#ifndef DP_LANDSCAPE_H
#define DP_LANDSCAPE_H

#include "support/runtime.h"

#define FOR_ARCS(arc, model, v)                                                                              \
    for (int64_t arc = (model)->starts[v], end_ = (model)->starts[(v) + 1]; arc < end_; arc++)

static inline int64_t degree_of(const dp_landscape *model, int32_t v) {
    return model->starts[v + 1] - model->starts[v];
}

/* Flipping v changes the energy by -2 * spins[v] times this. */
static inline double local_field(const dp_landscape *model, const int8_t *spins, int32_t v) {
    double field = model->fields[v];
    FOR_ARCS(arc, model, v) field += model->couplings[arc] * spins[model->neighbours[arc]];
    return field;
}

/* In (0, 1), from the high bits of a linear congruential generator. */
static inline double draw_uniform(uint64_t *random) {
    *random = *random * 6364136223846793005u + 1442695040888963407u;
    return ((double)(int64_t)(*random >> 12) + 0.5) * 0x1p-52;
}

static inline dp_status end_call(runtime *rt) {
    const dp_status status = rt->status;
    rt_destroy(rt);
    return status;
}

#endif
