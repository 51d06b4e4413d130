#ifndef DP_GROUPS_OVERLAP_H
#define DP_GROUPS_OVERLAP_H

#include "engine/groups/backtrack.h"

/* Improves `best`, and returns a lower bound, or `bound` if that is higher. Sets proven[u] where some optimum
 * agrees with `best`: one optimum for all of them, or with `strict` every optimum. */
INTERNAL weight bound_by_cliques(labelling *l, weight bound, hot_state *best, uint8_t *proven);

#endif
