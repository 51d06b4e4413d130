#ifndef DP_OUTPUT_H
#define DP_OUTPUT_H

#include "engine/input.h"
#include "engine/reducer.h"

/* Frees the graph, so that it and the caller's copy of the result never take memory together. */
INTERNAL void write_result(reducer *r, const source *in, bool with_integers, dp_reduction *result);

#endif
