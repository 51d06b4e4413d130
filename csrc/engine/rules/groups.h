#ifndef DP_RULES_GROUPS_H
#define DP_RULES_GROUPS_H

#include "engine/reducer.h"

INTERNAL void apply_groups(reducer *r);
/* Recognition alone: each variable's hot spin, and the number of its group. */
INTERNAL void report_groups(model *m, bool strict, int8_t *hot_spins, int32_t *groups);

#endif
