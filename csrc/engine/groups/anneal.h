#ifndef DP_GROUPS_ANNEAL_H
#define DP_GROUPS_ANNEAL_H

#include "engine/groups/labels.h"

typedef struct label_arc {
    int64_t cost;
    int32_t to;
} label_arc;

/* Labels with rough costs, whose magnitudes sum to less than 2^60, and the pairs that cost anything. */
typedef struct label_graph {
    int32_t size;
    const int32_t *first; /* group i has the labels from first[i] up to first[i + 1] */
    int64_t *cost;
    size_t *first_arc;
    VECTOR(label_arc) arcs;
} label_graph;

/* Anneals from the labels `at`, and leaves there the best state that it reached. Overwrites the costs. */
INTERNAL void anneal_labels(labelling *l, label_graph *g, int32_t *at, int64_t goal, int64_t ticks);

#endif
