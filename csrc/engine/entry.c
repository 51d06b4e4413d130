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

/* Roof duality alone changes nothing, so it skips the model and reads straight into the network. */
void FOR_WIDTH(dp_roof_duality)(runtime *rt, const dp_model *input, scale unit, bool strict, int8_t *values,
                                dp_bound *bound) {
    const source in = {input, unit};
    network *net = network_create(rt, (int32_t)input->num_variables);
    weight constant = source_read(rt, &in, net->excess, net->first + 1);
    network_open(net);
    for (int64_t i = 0; i < input->num_couplings; i++)
        network_add_coupling(net, input->rows[i], input->columns[i], source_coupling(&in, i));
    network_close(net);
    network_solve(net);
    if (!strict) network_label_weakly(net);
    for (int32_t v = 0; v < net->size; v++)
        values[v] = (int8_t)(!net->level[v] ? 0 : net->level[v] & 1 ? -1 : 1);
    *bound = source_energy(&in, w_add(constant, network_bound(net)));
}

void FOR_WIDTH(dp_reduce)(runtime *rt, const dp_model *input, scale unit, const dp_options *options,
                          dp_reduction *result) {
    const source in = {input, unit};
    reducer r = {.strict = options->strict, .effort = options->effort, .bound = w_neg(UNLIMITED)};
    model_load(&r.model, rt, &in, options->keep_structure);
    r.marks = RT_ZEROED(rt, int32_t, input->num_variables + 1);
    run_schedule(&r, options->rules, result);
    write_result(&r, &in, result);
}
