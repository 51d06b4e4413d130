/* Cheap signs that a component holds constraints. Most hold none, and must find that out in a pass or two. */
#ifndef DP_GROUPS_SIGNS_H
#define DP_GROUPS_SIGNS_H

#include "engine/groups/recognise.h"

/* Whether the groups hold at least 1 / `thinnest` of the coupling weight, and are more than pairs. */
INTERNAL bool groups_look_useful(const hot_form *f, const partition *p, uint32_t thinnest);
INTERNAL bool cliques_look_useful(const hot_form *f);

#endif
