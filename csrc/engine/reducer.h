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

/* How long a local stage has gone without removing anything. All zero at first. */
typedef struct drought {
    int64_t ticks;
    int64_t last_tick; /* when the last node was handed out, or 0 between turns */
    int32_t last_size; /* of the model then */
} drought;

/* Like next_node, but once `patience` ticks have removed nothing it empties the list instead, until other
 * rules have taken an eighth of the model. */
static inline int32_t next_node_while_paying(reducer *r, drought *d, int64_t patience) {
    const model *m = &r->model;
    if (d->last_tick) d->ticks += m->rt->ticks - d->last_tick;
    if (m->num_remaining < d->last_size - (d->last_tick ? 0 : d->last_size / 8)) d->ticks = 0;
    int32_t v = next_node(r);
    r->cut_short = d->ticks >= patience;
    while (r->cut_short && v != NO_NODE) v = next_node(r);
    d->last_tick = v == NO_NODE ? 0 : m->rt->ticks;
    if (v != NO_NODE) d->last_size = m->num_remaining;
    return v;
}

/* ticks * effort, in range. */
static inline int64_t scaled_ticks(const reducer *r, double ticks) {
    return ticks * r->effort < 1e18 ? (int64_t)(ticks * r->effort) : INT64_C(1000000000000000000);
}

#endif
