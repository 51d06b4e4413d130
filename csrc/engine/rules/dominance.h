#ifndef DP_DOMINANCE_H
#define DP_DOMINANCE_H

#include "engine/reducer.h"

INTERNAL void apply_dominance(reducer *r);
INTERNAL void apply_field_dominance(reducer *r);

#endif
