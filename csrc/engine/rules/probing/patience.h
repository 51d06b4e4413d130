/* Decides how long probing goes on. Most models give it nothing, and should show that early. */
#ifndef DP_PROBING_PATIENCE_H
#define DP_PROBING_PATIENCE_H

#include "engine/reducer.h"

typedef struct patience {
    int32_t first_size;      /* of the model at the first turn */
    int64_t fruitless_ticks; /* since the last removal */
    int64_t debt;            /* ticks spent on little, less what removals and rich probes have earned */
    int64_t blind_ticks;     /* since a blind probe last found a label */
} patience;

typedef struct probe_report {
    int64_t ticks;
    size_t labels; /* in both branches, besides the variable itself */
    int32_t removed;
    bool blind;
} probe_report;

INTERNAL bool has_patience(const reducer *r, const patience *p);
/* Whether the rows are so long that only a handful of probes could be paid for. */
INTERNAL bool is_too_dense(const reducer *r);
/* A probe is blind if its bound cannot span `gap`, and it takes no neighbour halfway to a label. */
INTERNAL bool is_blind(model *m, int32_t v, weight gap);
/* The most that the next probe may take; 0 if it is not worth trying. */
INTERNAL int64_t ticks_for_probe(const reducer *r, const patience *p, bool blind);
INTERNAL void book_probe(reducer *r, patience *p, probe_report probe);

#endif
