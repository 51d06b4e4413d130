/* A graph held as a matrix of bits. Two vertices that are not adjacent are said to conflict. */
#ifndef DP_SPLIT_DENSE_H
#define DP_SPLIT_DENSE_H

#include "clique/bitset.h"
#include "clique/weight.h"
#include "support/runtime.h"

typedef struct dense {
    runtime *rt;
    int32_t size;
    size_t words; /* in a row, and in every set of this graph's vertices */
    bool weighted;
    word *rows;
    vertex_weight *weights;
    int32_t *id;     /* each vertex's number in the caller's graph */
    int32_t *source; /* its number in the graph that this one was induced from */
    int32_t *degree; /* filled by dense_degrees */
    int32_t *place;  /* scratch */
    word *left;      /* scratch */
} dense;

KERNEL word *dense_row(const dense *g, int32_t v) { return g->rows + (size_t)v * g->words; }

/* Makes room for graphs of up to `capacity` vertices. */
void dense_init(dense *g, runtime *rt, int32_t capacity, bool weighted);
/* Makes `g` edgeless; the caller fills in ids and weights. */
void dense_reset(dense *g, int32_t size);
/* Copies the subgraph on `set`, in smallest-last order: the densest core gets the lowest numbers, which
 * is the order in which greedy colouring does best. */
void dense_induce(dense *to, dense *from, const word *set);

/* Sets g->degree for the members of `set`, counting within it. */
void dense_degrees(dense *g, const word *set);
vertex_weight dense_weight(const dense *g, const word *set);
/* The first member of `set` that conflicts with `v`, or -1. */
int32_t dense_first_conflict(const dense *g, const word *set, int32_t v);

#endif
