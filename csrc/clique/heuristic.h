/* Good cliques without proof: local search, and the repair of a child's answer. */
#ifndef DP_SPLIT_HEURISTIC_H
#define DP_SPLIT_HEURISTIC_H

#include "clique/dense.h"

typedef struct heuristic {
    word *clique; /* the result of either function */
    word *current, *addable, *swappable, *rested, *choices;
    uint64_t random;
} heuristic;

void heuristic_init(heuristic *h, runtime *rt, int32_t capacity);
/* Walks among the cliques of `g`, for at most `steps_per_vertex` steps for each vertex. */
void heuristic_search(heuristic *h, const dense *g, int32_t steps_per_vertex);
/* Turns one 0 or 1 for each vertex into a maximal clique, whose energy is no higher under any penalties
 * that make a clique optimal. */
void heuristic_repair(heuristic *h, dense *g, const int8_t *chosen);

#endif
