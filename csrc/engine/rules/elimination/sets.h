#ifndef DP_ELIMINATION_SETS_H
#define DP_ELIMINATION_SETS_H

#include "engine/reducer.h"

INTERNAL void apply_set_elimination(reducer *r);
INTERNAL void apply_wide_elimination(reducer *r);

#endif
