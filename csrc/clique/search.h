/* The state of a clique search, shared by its three parts: roots.c feeds it one small graph after another,
 * search.c splits each, and api.c talks to the caller. */
#ifndef DP_SPLIT_SEARCH_H
#define DP_SPLIT_SEARCH_H

#include "clique/flow.h"
#include "clique/heuristic.h"
#include "clique/prune.h"
#include "clique/sparse.h"

/* A clique, and the candidates that could join it. Splitting at v makes a new node for the cliques with v,
 * and this node goes on without v; so the stack is never deeper than a clique is large. */
typedef struct search_node {
    int32_t clique_size; /* a prefix of dp_split.clique */
    vertex_weight clique_weight;
    vertex_weight bound;             /* covers the nodes above as well, so it is valid at any moment */
    size_t first_branch, end_branch; /* in dp_split.branches */
    size_t first_arc, end_arc;       /* in dp_split.arcs: the latest flow of this node or an ancestor */
    bool examined;
} search_node;

struct dp_split {
    runtime *rt;
    dp_split_problem problem;
    dp_split_counts counts;

    sparse input;       /* empty if the problem came as a matrix */
    int32_t tail;       /* the ranks from here on make one root together; each earlier one makes its own */
    int32_t roots_left; /* counts down from tail + 1 */
    vertex_weight tail_bound;
    bool started;

    dense unsorted, graph, piece; /* a root as copied, the same as searched, and a node of it */
    VECTOR(search_node) nodes;
    word *candidates; /* a set for each node */
    VECTOR(branch) branches;
    VECTOR(flow_arc) arcs;
    bool handed_out; /* the top node is with the caller */

    int32_t *clique, *best; /* in the caller's numbers */
    int32_t best_size;
    vertex_weight best_weight; /* of `best`, or the problem's floor if that is higher */

    pruner pruner;
    flow flow;
    heuristic heuristic;
    word *scratch;
};

static inline search_node *top_node(const dp_split *s) { return &s->nodes.at[s->nodes.size - 1]; }
static inline word *top_candidates(const dp_split *s) {
    return s->candidates + (s->nodes.size - 1) * s->graph.words;
}
static inline vertex_weight given_weight(const dp_split *s, int32_t v) {
    return s->problem.weights ? s->problem.weights[v] : weight_of(1);
}

/* Chooses the roots, and returns the most vertices that any bit matrix will have. */
int32_t roots_plan(dp_split *s);
/* Looks for a good first clique. */
void roots_warm_up(dp_split *s);
/* Takes the next root: rules it out, or makes it the only node. */
void roots_open_next(dp_split *s);
/* No clique in a root that is yet to be opened is heavier. */
vertex_weight roots_bound(const dp_split *s);

/* Makes the new clique in s->best, which weighs `total`, maximal, and notes its weight. */
void search_keep_best(dp_split *s, vertex_weight total);
/* Keeps a clique if it is the best so far: the first `size` vertices of `clique`, which weigh `so_far`,
 * and those of `more` in `g`, if given. */
void search_record(dp_split *s, const int32_t *clique, int32_t size, vertex_weight so_far, const dense *g,
                   const word *more);
/* Examines, splits or closes the top node; or sets s->handed_out, with the node's graph in s->piece. */
void search_step(dp_split *s);

#endif
