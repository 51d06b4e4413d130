#ifndef DP_GROUPS_BACKTRACK_H
#define DP_GROUPS_BACKTRACK_H

#include "engine/groups/labels.h"
#include "engine/groups/terms.h"

/* A state of the whole component, which need not obey the groups. */
typedef struct hot_state {
    uint8_t *hot;
    weight energy;
} hot_state;

/* Looks for states of energy `ceiling` or less that beat `best`, which it updates. Returns true if it has
 * shown, before `tick_limit`, that no other does. */
INTERNAL bool backtrack(labelling *l, term_set *t, weight ceiling, hot_state *best, int64_t tick_limit);

#endif
