/* What every rule is given: the model, the options, and a limit on its work.
 *
 * Each change must keep an optimum of the model as it then is, and every optimum if `strict`. */
#ifndef DP_REDUCER_H
#define DP_REDUCER_H

#include "engine/model.h"

typedef struct implication {
    int32_t premise, conclusion;
} implication;

/* What probing remembers between its turns. */
typedef struct probing_memory {
    VECTOR(implication) implications; /* each holds in every optimum of the model */
    size_t most_implications, known_mask;
    uint64_t *known;         /* the same implications as a hash set */
    int32_t searched_size;   /* the number of variables at the last long search for a witness */
    int32_t *probed_in;      /* the epoch of each variable's last probe */
    uint8_t *witness;        /* the best state known: 1 for spin -1 */
    int32_t epoch;           /* grows whenever a probe could have a new outcome */
    int32_t epoch_size;      /* the number of variables in this epoch */
    int32_t cursor;          /* the sweep goes on from this variable */
    int64_t fruitless_ticks; /* since the last removal */
} probing_memory;

typedef struct reducer {
    model model;
    bool strict;
    double effort;
    int64_t tick_limit;
    weight bound;    /* on the minimum energy */
    int32_t *marks;  /* scratch, one per node; all zero between uses */
    bool unfinished; /* set by a rule that wants another turn, whatever else changes */
    int fruitless_orders;
    probing_memory probing;
} reducer;

static inline bool out_of_work(const reducer *r) {
    return r->model.rt->ticks >= r->tick_limit || r->model.rt->out_of_time;
}

/* The next node for a local rule to look at, or NO_NODE. */
static inline int32_t next_node(reducer *r, list_id id) {
    return out_of_work(r) ? NO_NODE : next_listed(&r->model, id);
}

/* ticks * effort, in range. */
static inline int64_t scaled_ticks(const reducer *r, double ticks) {
    return ticks * r->effort < 1e18 ? (int64_t)(ticks * r->effort) : INT64_C(1000000000000000000);
}

#endif
