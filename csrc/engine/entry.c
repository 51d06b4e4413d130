/* The whole engine as one translation unit, so that each width keeps its names to itself. A file may
 * use what the files above it define. */
#include "engine/entry.h"

/* clang-format off */
#include "engine/check.c"
#include "engine/input.c"

#include "engine/flow/network.c"
#include "engine/flow/augment.c"
#include "engine/flow/adopt.c"
#include "engine/flow/sweep.c"
#include "engine/flow/gather.c"
#include "engine/flow/search.c"
#include "engine/flow/weak_labels.c"

#include "engine/work_list.c"
#include "engine/rows.c"
#include "engine/model.c"
#include "engine/load.c"
#include "engine/components.c"

#include "engine/rules/symmetry.c"
#include "engine/rules/dominance.c"
#include "engine/rules/pairs.c"
#include "engine/rules/twins.c"
#include "engine/rules/triangles.c"
#include "engine/rules/elimination.c"
#include "engine/rules/elimination/order.c"
#include "engine/rules/elimination/tables.c"
#include "engine/rules/elimination/buckets.c"
#include "engine/rules/elimination/sets.c"
#include "engine/rules/roof_duality.c"
#include "engine/rules/probing/witness.c"
#include "engine/rules/probing/implications.c"
#include "engine/rules/probing/refute.c"
#include "engine/rules/probing.c"

#include "engine/schedule.c"
#include "engine/output.c"
/* clang-format on */

void FOR_WIDTH(dp_roof_duality)(runtime *rt, const dp_model *input, scale unit, bool strict, int8_t *values,
                                dp_bound *bound) {
    const source in = {input, unit};
    *bound = source_energy(&in, label_input(rt, &in, strict, values));
}

void FOR_WIDTH(dp_reduce)(runtime *rt, const dp_model *input, scale unit, const dp_options *options,
                          dp_reduction *result) {
    const source in = {input, unit};
    reducer r = {.strict = options->strict, .effort = options->effort, .bound = w_neg(UNLIMITED)};
    int8_t *spins = RT_ZEROED(rt, int8_t, input->num_variables);

    /* One flow on the input arrays costs less than building the graph for the variables that it fixes. */
    const bool flow_first = options->rules >> DP_ROOF_DUALITY & 1 && options->effort > 0 && !rt->out_of_time;
    const double start = rt_seconds();
    if (flow_first) {
        r.bound = label_input(rt, &in, r.strict, spins);
        result->seconds[DP_ROOF_DUALITY] = rt_seconds() - start;
    }
    model_load(&r.model, rt, &in, spins, options->keep_structure);
    result->removed[DP_ROOF_DUALITY] = input->num_variables - r.model.num_remaining;
    rt_free(rt, spins);

    r.marks = RT_ZEROED(rt, int32_t, input->num_variables + 1);
    run_schedule(&r, options->rules, result);
    write_result(&r, &in, result);
}
