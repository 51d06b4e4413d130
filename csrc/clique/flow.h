/* Roof duality for a clique model.
 *
 * Each vertex has a left copy ("it is in the clique") that supplies its weight, and a right copy ("it is
 * out") that demands it. Flow runs from left to right along conflicts; with unit weights it is a matching. */
#ifndef DP_SPLIT_FLOW_H
#define DP_SPLIT_FLOW_H

#include "clique/dense.h"

enum { LEFT, RIGHT };

typedef struct flow_arc {
    vertex_weight amount;
    int32_t end[2];  /* by side, like every pair here */
    int32_t next[2]; /* the next arc at the same end, or -1 */
} flow_arc;

typedef struct flow {
    VECTOR(flow_arc) arcs;
    int32_t *first[2]; /* each copy's first arc, or -1 */
    vertex_weight *spare[2];
    word *unreached[2]; /* copies that no residual path from spare supply reaches */
    word *unseen[2], *wanting;
    int32_t *via[2]; /* how a path came to a copy: by this arc on the left, from this vertex on the right */
    int32_t *queue, *finished, *component;
    int64_t augmentations;
} flow;

void flow_init(flow *f, runtime *rt, int32_t capacity);
/* Finds a maximum flow within `set`, starting from what lies in it of the feasible flow `start`. */
void flow_maximise(flow *f, const dense *g, const word *set, const flow_arc *start, size_t count);
/* After flow_maximise: removes the strong and weak persistencies from `set`, and puts those that are in
 * the clique into `taken`. No clique among the vertices that stay has more than half their weight. */
void flow_remove_persistencies(flow *f, const dense *g, word *set, word *taken);

#endif
