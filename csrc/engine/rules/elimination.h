#ifndef DP_ELIMINATION_H
#define DP_ELIMINATION_H

#include "engine/reducer.h"

INTERNAL void apply_elimination(reducer *r);

#endif
