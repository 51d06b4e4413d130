#ifndef DP_FLOW_RELAX_H
#define DP_FLOW_RELAX_H

#include "engine/internal.h"
#include "support/runtime.h"

/* A coupling in few bits, between two variables. */
typedef struct rough_edge {
    int32_t tail, head;
    int32_t back;      /* the residual from head to tail */
    int32_t both_ways; /* the sum of the two residuals */
} rough_edge;

/* The Euclidean norm of the excesses must start below 2^ROUGH_NORM_BITS. No step raises it, so nothing
 * overflows. */
enum { ROUGH_NORM_BITS = 29, MOST_CAPACITY = 1 << 29 };

/* Moves the edges' flows, and the excesses with them, towards a maximum flow. The first `agreeing` edges
 * prefer their variables to be equal, and the rest opposite. */
INTERNAL void relax_edges(runtime *rt, rough_edge *edges, int64_t agreeing, int64_t count, int32_t *excess);

#endif
