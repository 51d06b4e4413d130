#ifndef DP_SYMMETRY_H
#define DP_SYMMETRY_H

#include "engine/reducer.h"

INTERNAL void apply_symmetry(reducer *r);

#endif
