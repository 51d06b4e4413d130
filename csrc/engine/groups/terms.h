/* The energy as a bound plus terms that are never negative, and what follows if they may sum to only so much.
 *
 * Here literal 2 u says that u is hot, and 2 u + 1 that it is not. */
#ifndef DP_GROUPS_TERMS_H
#define DP_GROUPS_TERMS_H

#include "engine/groups/cover.h"

typedef struct pair_term {
    weight cost; /* if both literals are true */
    int32_t literal;
} pair_term;

typedef struct term_set {
    const hot_form *f;
    clique_cover cover;
    weight bound;
    weight *multipliers; /* what a clique costs if no member is hot */
    size_t *first_pair;  /* by literal */
    pair_term *pairs;

    /* The literals that are true so far. Those before `num_charged` have been paid for. */
    weight slack, spent;
    weight *price; /* of each literal, beside those */
    uint8_t *is_true;
    int32_t *trail, num_true, num_charged;
    int32_t *num_open, *num_hot; /* by clique: members not paid for as cold, and paid for as hot */
} term_set;

/* False, with nothing to free, if there is no clique. */
INTERNAL bool terms_of(term_set *t, const hot_form *f, weight step, int64_t tick_limit);
INTERNAL void terms_free(term_set *t);

static inline bool is_undecided(const term_set *t, int32_t u) {
    return !(t->is_true[2 * u] | t->is_true[2 * u + 1]);
}

static inline void assume_literal(term_set *t, int32_t literal) {
    if (is_undecided(t, variable_of(literal))) t->is_true[t->trail[t->num_true++] = literal] = true;
}

/* Adds the literals whose opposites cost too much. Returns false if the slack is overspent. */
INTERNAL bool propagate_terms(term_set *t);
/* The same, after looking at every variable. */
INTERNAL bool propagate_all(term_set *t);
/* Keeps the first `count` literals. */
INTERNAL void retract_terms(term_set *t, int32_t count);

#endif
