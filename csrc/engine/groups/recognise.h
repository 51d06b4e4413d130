#ifndef DP_GROUPS_RECOGNISE_H
#define DP_GROUPS_RECOGNISE_H

#include "engine/groups/form.h"

/* Each variable is in one group, perhaps alone. Some optimum has at most one hot member in every group, and
 * with `strict` every optimum does.
 *
 * The labels of a group are its members, by their own numbers, and "none", which is size + group. */
typedef struct partition {
    int32_t count;
    int32_t num_plural; /* groups of more than one member */
    int32_t *group_of;
    int32_t *first, *members; /* group g is members[first[g]] up to members[first[g + 1]] */
    weight inside, total;     /* the sums of |Q| within groups, and of all */
} partition;

/* Gives up, with a count of 0, at `tick_limit`, or once groups are seen to hold less than 1 / `thinnest` of
 * the coupling weight, unless that is 0. */
INTERNAL partition recognise_groups(const hot_form *f, uint32_t thinnest, int64_t tick_limit);
INTERNAL void partition_free(runtime *rt, partition *p);

#endif
