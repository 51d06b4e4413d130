#ifndef DP_PROBING_H
#define DP_PROBING_H

#include "engine/reducer.h"

INTERNAL void apply_probing(reducer *r);

#endif
