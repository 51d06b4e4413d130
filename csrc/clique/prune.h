/* Rules that drop vertices from a set. If it held a clique heavier than `limit`, a heaviest one stays. */
#ifndef DP_SPLIT_PRUNE_H
#define DP_SPLIT_PRUNE_H

#include "clique/colouring.h"

/* Probing supposes at most this many vertices to be in the clique, which keeps it polynomial. */
enum { PROBE_DEPTH = 2 };

/* Scratch space. */
typedef struct pruner {
    colouring colours;
    word *sets[PROBE_DEPTH];
    branch *branches[PROBE_DEPTH];
} pruner;

void pruner_init(pruner *p, runtime *rt, int32_t capacity);

/* Drops vertices that, with all their neighbours, weigh no more than `limit`. */
void prune_by_degree(pruner *p, dense *g, word *set, vertex_weight limit);
/* Drops each vertex that can be swapped, in any clique, for one at least as heavy. True if any went. */
bool prune_dominated(pruner *p, const dense *g, word *set);
/* Drops vertices whose neighbourhoods colourings rule out. True if any went. */
bool prune_by_probing(pruner *p, const dense *g, word *set, vertex_weight limit);
/* Whether probing only the vertices that a colouring leaves over rules out the whole set. */
bool probing_rules_out(pruner *p, const dense *g, const word *set, vertex_weight limit);

#endif
