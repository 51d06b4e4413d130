/* What the steps share while they work on one component: which labels are left, and the best state known.
 *
 * Some optimum has only labels that are alive, and with `strict` every optimum does. The known state has only
 * such labels too, optimal or not. */
#ifndef DP_GROUPS_LABELS_H
#define DP_GROUPS_LABELS_H

#include "engine/debug.h"
#include "engine/groups/recognise.h"
#include "engine/reducer.h"

typedef struct labelling {
    reducer *r;
    runtime *rt;
    const hot_form *f;
    const partition *p;
    weight step;           /* divides the difference of any two energies */
    uint8_t *alive;        /* by label */
    int32_t *num_alive;    /* by group */
    int32_t *known;        /* by group, a label */
    int32_t *trial;        /* the same, for a state that is being put together */
    weight *doubt;         /* by label, its reduced cost when dual ascent last saw it */
    uint8_t *survivals;    /* by label, the probes that failed to drop it */
    uint16_t *refutations; /* by group, how often holding it ended a deep probe */
    int deep_failures;
    uint64_t random;
    bool gave_up; /* a step stopped at a limit that more effort would raise */
    struct ledger *ledger;
} labelling;

static inline int32_t none_of(const labelling *l, int32_t group) { return l->f->size + group; }

/* The highest energy that is still of interest once a state of energy `known` is in hand. */
static inline weight ceiling_below(const labelling *l, weight known) {
    return l->r->strict ? known : w_sub(known, l->step);
}

/* The count of ticks at which a step stops. Effort scales it only so far, so the rule stays polynomial. */
static inline int64_t step_limit(const labelling *l, double ticks) {
    const double scaled = ticks * (l->r->effort < 1000 ? l->r->effort : 1000);
    const int64_t left = l->r->tick_limit - l->rt->ticks;
    return l->rt->ticks + (scaled < (double)left ? (int64_t)scaled : left);
}

static inline bool is_past(const labelling *l, int64_t limit) {
    return l->rt->ticks >= limit || l->rt->out_of_time;
}

static inline bool may_take(const labelling *l, dp_group_step step) {
    return !(l->r->skipped_group_steps >> step & 1) && !out_of_work(l->r);
}

static inline void count_step(labelling *l, dp_group_step step, int64_t successes) {
    l->r->groups.successes[step] += successes;
}

static inline uint64_t next_random(labelling *l) { return scramble(l->random++); }

#endif
