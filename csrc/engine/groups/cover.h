#ifndef DP_GROUPS_COVER_H
#define DP_GROUPS_COVER_H

#include "engine/groups/form.h"

/* Cliques of positive couplings, which may share variables. Each has a capacity, and the capacities of the
 * cliques through a pair sum to at most its coupling. */
typedef struct clique_cover {
    int32_t count;
    int_vector first, members; /* clique c is members[first[c]] up to members[first[c + 1]] */
    VECTOR(weight) capacity;
    int32_t *first_of, *cliques_of; /* the same from each variable to its cliques */
    size_t *first_spare;            /* where the row of each variable begins in `spare` */
    weight *spare;                  /* by entry of the model: the coupling less the capacities */
} clique_cover;

#define FOR_MEMBERS(u, cover, c)                                                                             \
    for (const int32_t *u = (cover)->members.at + (cover)->first.at[c],                                      \
                       *u##_end = (cover)->members.at + (cover)->first.at[(c) + 1];                          \
         u < u##_end; u++)

#define FOR_CLIQUES(c, cover, u)                                                                             \
    for (const int32_t *c = (cover)->cliques_of + (cover)->first_of[u],                                      \
                       *c##_end = (cover)->cliques_of + (cover)->first_of[(u) + 1];                          \
         c < c##_end; c++)

/* Stops looking for more at `tick_limit`. */
INTERNAL clique_cover cover_by_cliques(const hot_form *f, int64_t tick_limit);
/* Adds an amount to `spare` on every pair of a clique. `marks` has a zero for each variable, before and
 * after. */
INTERNAL void cover_add_spare(const hot_form *f, clique_cover *cover, int32_t c, weight amount,
                              int32_t *marks);
INTERNAL void cover_free(runtime *rt, clique_cover *cover);

#endif
