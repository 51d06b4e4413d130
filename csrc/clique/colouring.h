/* Upper bounds from colourings: a clique holds at most one vertex of each colour class. */
#ifndef DP_SPLIT_COLOURING_H
#define DP_SPLIT_COLOURING_H

#include "clique/dense.h"

typedef struct branch {
    vertex_weight bound; /* on the cliques that avoid every vertex listed after this one */
    int32_t vertex;
} branch;

/* Scratch space. */
typedef struct colouring {
    word *sets, *classes, *allowed;
    int32_t *free_classes, *units;
    vertex_weight *uncovered;
} colouring;

void colouring_init(colouring *c, runtime *rt, int32_t capacity);

/* Lists vertices of `set` such that every clique heavier than `limit` holds one of them, by rising bound,
 * and returns how many. If `branches` is NULL, only tells whether there are any. */
int32_t colouring_branches(colouring *c, const dense *g, const word *set, vertex_weight limit,
                           branch *branches);

#endif
