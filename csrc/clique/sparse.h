/* The caller's graph in adjacency lists, split at each vertex in turn, lowest degree first.
 *
 * Every clique lies among the later neighbours of its first vertex. There are at most `degeneracy` of
 * those, so only small bit matrices are ever built. */
#ifndef DP_SPLIT_SPARSE_H
#define DP_SPLIT_SPARSE_H

#include "clique/dense.h"

typedef struct sparse {
    runtime *rt;
    int32_t size, degeneracy;
    const int64_t *starts; /* these three are the caller's */
    const int32_t *neighbours;
    const vertex_weight *weights;
    int32_t *order, *rank; /* the vertex at each rank, and the inverse */
    int64_t *later_starts; /* by rank: the ranks of the later neighbours */
    int32_t *later;
    vertex_weight *bound;       /* by rank: no clique that starts there is heavier */
    vertex_weight *bound_up_to; /* the running maximum of `bound` */
    int32_t *mark;              /* scratch, all zero between calls */
    int32_t *common;            /* scratch */
} sparse;

static inline vertex_weight sparse_weight(const sparse *g, int32_t v) {
    return g->weights ? g->weights[v] : weight_of(1);
}

static inline int32_t sparse_later_degree(const sparse *g, int32_t rank) {
    return (int32_t)(g->later_starts[rank + 1] - g->later_starts[rank]);
}

void sparse_init(sparse *g, runtime *rt, const dp_split_problem *problem);
/* Copies the subgraph on the later neighbours of the vertex at `rank`. */
void sparse_copy_neighbours(sparse *g, int32_t rank, dense *to);
/* Copies the subgraph on the vertices from `rank` on. */
void sparse_copy_tail(sparse *g, int32_t rank, dense *to);
/* Adds vertices to a clique that is not empty until it is maximal, and returns its new size. */
int32_t sparse_extend(sparse *g, int32_t *clique, int32_t size);

#endif
