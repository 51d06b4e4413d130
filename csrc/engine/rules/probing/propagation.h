#ifndef DP_PROBING_PROPAGATION_H
#define DP_PROBING_PROPAGATION_H

#include "engine/reducer.h"

INTERNAL void apply_propagation(reducer *r);

#endif
