#ifndef DP_TRIANGLES_H
#define DP_TRIANGLES_H

#include "engine/reducer.h"

INTERNAL void apply_triangles(reducer *r);

#endif
