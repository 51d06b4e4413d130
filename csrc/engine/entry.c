/* The engine's entry points, at one width. */
#include "engine/entry.h"

#include "engine/load.h"
#include "engine/model/audit.h"
#include "engine/output.h"
#include "engine/rules/groups.h"
#include "engine/rules/roof_duality.h"
#include "engine/schedule.h"

const char *FOR_WIDTH(dp_rule_name)(int number) { return rule_name(number); }

void FOR_WIDTH(dp_roof_duality)(runtime *rt, const dp_model *input, scale unit, bool strict, int8_t *values,
                                dp_bound *bound) {
    const source in = {input, unit};
    *bound = source_energy(&in, label_input(rt, &in, strict, values));
}

void FOR_WIDTH(dp_recognise_groups)(runtime *rt, const dp_model *input, scale unit, bool strict,
                                    int8_t *hot_spins, int32_t *groups) {
    const source in = {input, unit};
    model m;
    model_load(&m, rt, &in, RT_ZEROED(rt, int8_t, input->num_variables), false);
    report_groups(&m, strict, hot_spins, groups);
}

void FOR_WIDTH(dp_reduce)(runtime *rt, const dp_model *input, scale unit, const dp_options *options,
                          dp_reduction *result) {
    const source in = {input, unit};
    reducer r = {.strict = options->strict, .effort = options->effort};
    const int roof = rule_number("roof_duality");
    const bool flow_first = options->rules >> roof & 1 && options->effort > 0 && !rt->out_of_time;
    const double start = rt_seconds();
    int32_t num_free = (int32_t)input->num_variables;
    r.marks = RT_ZEROED(rt, int32_t, input->num_variables + 1);

    if (options->fixed) {
        /* The caller's spins change the optimum, so they go in before any rule looks at the model. */
        model_load(&r.model, rt, &in, options->fixed, options->keep_structure);
        num_free = r.model.num_remaining;
        if (flow_first) apply_roof_duality(&r);
        if (flow_first) result->seconds[roof] = rt_seconds() - start;
    } else {
        /* One flow on the input arrays costs less than building the graph for the variables that it fixes. */
        int8_t *spins = RT_ZEROED(rt, int8_t, input->num_variables);
        const weight bound = flow_first ? label_input(rt, &in, r.strict, spins) : w_neg(UNLIMITED);
        if (flow_first) result->seconds[roof] = rt_seconds() - start;
        model_load(&r.model, rt, &in, spins, options->keep_structure);
        bound_raise_whole(&r.model, bound);
        rt_free(rt, spins);
    }
    result->removed[roof] = num_free - r.model.num_remaining;

    audit_open(&r.model, &in, options->known, r.strict, rule_name(roof));
    r.skipped_group_steps = options->skipped_group_steps;
    run_schedule(&r, options->rules, result);
    result->groups = r.groups;
    write_result(&r, &in, options->exact_remainder, result);
}
