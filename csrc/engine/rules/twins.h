#ifndef DP_TWINS_H
#define DP_TWINS_H

#include "engine/reducer.h"

INTERNAL void apply_twins(reducer *r);

#endif
