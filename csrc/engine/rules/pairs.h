#ifndef DP_PAIRS_H
#define DP_PAIRS_H

#include "engine/reducer.h"

INTERNAL void apply_pairs(reducer *r);

#endif
