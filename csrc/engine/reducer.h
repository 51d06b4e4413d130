/* What every rule is given: the model, the options, and a limit on its work.
 *
 * Each change must keep an optimum of the model as it then is, and every optimum if `strict`. */
#ifndef DP_REDUCER_H
#define DP_REDUCER_H

#include "engine/model/bounds.h"
#include "engine/model/components.h"
#include "engine/model/incumbent.h"
#include "engine/model/model.h"
#include "engine/model/rows.h"
#include "engine/model/work_list.h"

typedef struct reducer {
    model model;
    bool strict;
    double effort;
    int32_t *marks;       /* scratch, one per node; all zero between uses */
    unsigned local_lists; /* a bit for the work list of each local stage */
    unsigned skipped_group_steps;
    dp_group_report groups;

    /* Of the stage that is running. */
    int64_t tick_limit;
    int list;
    void *memory;
    bool unfinished; /* it sets this to have another turn, whatever else changes */
    bool cut_short;  /* it sets this if it gave up at a limit of its own that more effort would raise */
} reducer;

/* What the running stage keeps between its turns. All zero at first. */
static inline void *stage_memory(reducer *r, size_t bytes) {
    return r->memory ? r->memory : (r->memory = rt_zeroed(r->model.rt, 1, bytes));
}

static inline bool out_of_work(const reducer *r) {
    return r->model.rt->ticks >= r->tick_limit || r->model.rt->out_of_time;
}

/* The next node of the stage's work list, or NO_NODE. */
static inline int32_t next_node(reducer *r) {
    return out_of_work(r) ? NO_NODE : next_listed(&r->model, r->list);
}

/* ticks * effort, in range. */
static inline int64_t scaled_ticks(const reducer *r, double ticks) {
    return ticks * r->effort < 1e18 ? (int64_t)(ticks * r->effort) : INT64_C(1000000000000000000);
}

#endif
