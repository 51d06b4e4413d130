#ifndef DP_ROOF_DUALITY_H
#define DP_ROOF_DUALITY_H

#include "engine/flow/network.h"
#include "engine/input.h"
#include "engine/reducer.h"

typedef struct implication {
    int32_t premise, conclusion;
} implication;

/* Works straight on the input. Sets each spin to +1, -1 or 0 for unknown, and returns the bound. */
INTERNAL weight label_input(runtime *rt, const source *in, bool strict, int8_t *spins);
/* The network of the remaining variables, numbered by their position in `variables`. */
INTERNAL network *network_of_model(reducer *r, int_vector variables, const implication *implications,
                                   size_t count);
/* Returns whether the flow is maximal and labels nothing, which leaves the network without excess. */
INTERNAL bool fix_persistent(reducer *r, network *net, int_vector variables);
INTERNAL void apply_roof_duality(reducer *r);

#endif
