/* A start for the search, by successive over-relaxation.
 *
 * The flow that minimises the sum of the squared excesses is a maximum flow: an open path from an excess to
 * a deficit would lower that sum. One edge lowers it most by levelling its two ends, and going nearly twice
 * as far spreads excess in waves, not by diffusion. A step has no branch and reads the edges in order, so it
 * costs a small part of a step of the search, which is left with the last few paths. */
#include "engine/flow/relax.h"

enum { STRANDS = 4, PASSES = 18 };

/* Goes 1 - 2^-damping of the way to swapping the excesses at the ends. `sign` is -1 for a negated head. */
static inline void relax_edge(rough_edge *edge, int32_t *excess, int32_t sign, int damping) {
    const rough_edge old = *edge;
    const int32_t tail = excess[old.tail], head = excess[old.head], difference = tail - sign * head;
    int32_t back = old.back + difference - (difference >> damping);
    back = back < old.both_ways ? back : old.both_ways;
    back = back > 0 ? back : 0;
    edge->back = back;
    excess[old.tail] = tail - (back - old.back);
    excess[old.head] = head + sign * (back - old.back);
}

/* Neighbouring edges share a variable and would wait for each other, so distant ones take turns. */
static inline void relax_run(rough_edge *edges, int64_t count, int32_t *excess, int32_t sign, int damping) {
    const int64_t length = count / STRANDS;
    for (int64_t i = 0; i < length; i++)
        for (int strand = 0; strand < STRANDS; strand++)
            relax_edge(&edges[strand * length + i], excess, sign, damping);
    for (int64_t i = STRANDS * length; i < count; i++) relax_edge(&edges[i], excess, sign, damping);
}

static inline void relax_all(rough_edge *edges, int64_t agreeing, int64_t count, int32_t *excess,
                             int damping) {
    relax_run(edges, agreeing, excess, 1, damping);
    relax_run(edges + agreeing, count - agreeing, excess, -1, damping);
}

void relax_edges(runtime *rt, rough_edge *edges, int64_t agreeing, int64_t count, int32_t *excess) {
    for (int pass = 0; pass < PASSES && !rt->out_of_time; pass++) {
        relax_all(edges, agreeing, count, excess, 3);
        rt_tick(rt, count / 4);
    }
    /* The waves leave many excesses on the wrong side of zero, so they are calmed. */
    for (int damping = 2; damping; damping--) relax_all(edges, agreeing, count, excess, damping);
}
