/* The entry points of the reduction engine: choose a width, and catch early exits. */
#include "engine/entry.h"

const char *dp_rule_name(int number) { return dp_rule_name_64(number); }

dp_status dp_roof_duality(const dp_host *host, const dp_model *model, int strict, int8_t *values,
                          dp_bound *bound) {
    runtime *volatile rt = rt_create(host);
    if (!rt) return DP_NO_MEMORY;
    if (!setjmp(rt->escape)) {
        scale unit = dp_choose_scale(rt, model, false);
        (unit.width == 64 ? dp_roof_duality_64 : dp_roof_duality_128)(rt, model, unit, strict, values, bound);
    }
    dp_status status = rt->status;
    rt_destroy(rt);
    return status;
}

dp_status dp_recognise_groups(const dp_host *host, const dp_model *model, int strict, int8_t *hot_spins,
                              int32_t *groups) {
    runtime *volatile rt = rt_create(host);
    if (!rt) return DP_NO_MEMORY;
    if (!setjmp(rt->escape)) {
        scale unit = dp_choose_scale(rt, model, false);
        recognise_entry *recognise = unit.width == 64 ? dp_recognise_groups_64 : dp_recognise_groups_128;
        recognise(rt, model, unit, strict, hot_spins, groups);
    }
    dp_status status = rt->status;
    rt_destroy(rt);
    return status;
}

dp_status dp_reduce(const dp_host *host, const dp_model *model, const dp_options *options,
                    dp_reduction *result) {
    runtime *volatile rt = rt_create(host);
    *result = (dp_reduction){.owner = rt};
    if (!rt) return DP_NO_MEMORY;
    if (setjmp(rt->escape)) {
        dp_status status = rt->status;
        dp_release_reduction(result);
        return status;
    }
    rt->deadline = rt_seconds() + options->time_limit;
    rt->out_of_time = options->time_limit <= 0;
    scale unit = dp_choose_scale(rt, model, true);
    (unit.width == 64 ? dp_reduce_64 : dp_reduce_128)(rt, model, unit, options, result);
    result->ticks = rt->ticks;
    return DP_OK;
}

void dp_release_reduction(dp_reduction *result) {
    rt_destroy(result->owner);
    *result = (dp_reduction){0};
}
