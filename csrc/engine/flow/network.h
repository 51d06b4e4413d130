/* The implication network of a spin model, with a flow that is its own mirror image.
 *
 * Nodes are literals. A coupling J that prefers literals a and b to agree is
 *     -|J| + 2 r(a,b) [a and not b] + 2 r(b,a) [b and not a],   with residuals r(a,b) = r(b,a) = |J|.
 * Arc a -> b and its mirror, not b -> not a, are the same term, so they share one residual. A field
 * is an excess at the literal that it prefers, and an equal deficit at the complement. Pushing flow
 * moves excess and rewrites the terms, but changes the energy of no state. So at all times
 *     energy >= constant - sum |J| - sum |excess|,
 * and this is the roof dual once no residual path leads from an excess to a deficit.
 *
 * A path may share arcs with its mirror, which halves the amount that it can carry. So the network
 * holds twice the model's weights, and keeps every excess even, in units of `half_unit`. The couplings
 * with an odd flow then form closed trails, which augment.c uses to avoid ever halving again.
 *
 * With S as in scale.h, the residuals sum to at most 4 S, and penalties add at most PENALTY_TOTAL, which
 * is as much again. No flow exceeds that sum, and no energy in the network's unit exceeds twice it. */
#ifndef DP_NETWORK_H
#define DP_NETWORK_H

#include "engine/internal.h"
#include "engine/literal.h"
#include "engine/weight.h"
#include "scale.h"

#define PENALTY_TOTAL w_shifted(w_from(1), WEIGHT_BITS - HEADROOM_BITS + 2)
#define UNLIMITED w_shifted(w_from(1), WEIGHT_BITS - HEADROOM_BITS + 5)

/* Leads from literal 2 v to `head`, with residual[slot]. From literal 2 v + 1, flip the last bit of
 * both. Flipping the last bit of a slot gives the reverse arc. */
typedef struct arc {
    int32_t head, slot;
} arc;

typedef struct tree_link {
    int32_t parent, slot; /* the tree arc into this variable's literal */
    int32_t tried;        /* so many arcs offer no parent at the present depth */
    int32_t odd_cursor;   /* where the last search for an odd arc ended */
} tree_link;

typedef struct flow_change {
    weight amount;
    int32_t slot;
} flow_change;

typedef struct network {
    runtime *rt;
    int32_t size, num_slots;
    int32_t far_couplings; /* their ends are too far apart in memory for a sweep to have both in the cache */
    int32_t *first;        /* the arcs of variable v are first[v] to first[v + 1] */
    arc *arcs;
    weight *residual;
    uint64_t *open;  /* a bit for each slot with a residual; unlike those, the bits fit in the cache */
    weight *excess;  /* at literal 2 v */
    weight capacity; /* the sum of |J| */
    weight half_unit;
    weight penalty_room;
    bool is_relaxed; /* it was built with most of its flow in place */

    /* One breadth-first forest grows from the excesses; its mirror is the forest of the deficits. */
    int32_t *level; /* 2 * depth + (the literal in the forest is negative), or 0; roots have depth 1 */
    tree_link *links;
    int32_t depth; /* of the literals being scanned */
    int_vector frontier, next_frontier, orphans, lost;
    VECTOR(uint64_t) heap;
    weight gain; /* by how much augmenting has raised the bound */

    /* While a literal is assumed, changes are recorded so that they can be taken back. */
    int32_t assumed;
    int_vector reached;
    VECTOR(flow_change) changes;

    weight *balance; /* debug builds only: what conservation of flow keeps constant at each variable */
} network;

enum { NO_LITERAL = -1 };
/* Searching a large sparse network is bound by memory latency, so it prefetches around short rows. */
enum { PREFETCHED_SIZE = 1 << 14, PREFETCHED_DEGREE = 16 };

/* Building: create, fill `excess` with fields and first[v + 1] with degrees, open, add, close. */
INTERNAL network *network_create(runtime *rt, int32_t size);
INTERNAL void network_open(network *net);
INTERNAL void network_add_implication(network *net, int32_t premise, int32_t conclusion, weight penalty);
INTERNAL void network_close(network *net);
INTERNAL void network_destroy(network *net);

/* The bound on the model's energy, less its constant. */
INTERNAL weight network_bound(const network *net);
static inline int32_t level_for(int32_t literal, int32_t depth) { return 2 * depth + is_negative(literal); }
static inline int32_t depth_of(const network *net, int32_t literal) {
    return net->level[variable_of(literal)] >> 1;
}
static inline bool in_forest(const network *net, int32_t literal) {
    int32_t level = net->level[variable_of(literal)];
    return level && !((level ^ literal) & 1);
}
static inline weight excess_at(const network *net, int32_t literal) {
    return w_neg_if(net->excess[variable_of(literal)], is_negative(literal));
}
static inline void add_excess(network *net, int32_t literal, weight amount) {
    weight *excess = &net->excess[variable_of(literal)];
    *excess = w_add(*excess, w_neg_if(amount, is_negative(literal)));
}
static inline int32_t network_degree(const network *net, int32_t literal) {
    return net->first[variable_of(literal) + 1] - net->first[variable_of(literal)];
}
/* The i-th arc out of a literal. */
static inline arc arc_from(const network *net, int32_t literal, int32_t i) {
    arc a = net->arcs[net->first[variable_of(literal)] + i];
    return (arc){a.head ^ (literal & 1), a.slot ^ (literal & 1)};
}
static inline bool is_open(const network *net, int32_t slot) {
    return net->open[slot >> 6] >> (slot & 63) & 1;
}
/* Writes the residuals of an arc and of its reverse, and their two bits. */
static inline void set_residuals(network *net, int32_t slot, weight forward, weight backward) {
    const int own = slot & 63;
    uint64_t *bits = &net->open[slot >> 6];
    net->residual[slot] = forward;
    net->residual[slot ^ 1] = backward;
    *bits = (*bits & ~(UINT64_C(3) << (own & ~1))) | (uint64_t)!w_is_zero(forward) << own |
            (uint64_t)!w_is_zero(backward) << (own ^ 1);
}
static inline weight even_part(const network *net, weight amount) {
    return w_sub(amount, w_and(amount, net->half_unit));
}
static inline void shift_residual(network *net, int32_t slot, weight amount) {
    set_residuals(net, slot, w_sub(net->residual[slot], amount), w_add(net->residual[slot ^ 1], amount));
}

/* Lists arc a -> b, its reverse and their mirrors in the two rows. */
static inline void network_place_arcs(network *net, int32_t a, int32_t b, int32_t slot) {
    const int32_t u = variable_of(a), v = variable_of(b);
    net->arcs[net->first[u + 1]++] = (arc){b ^ (a & 1), slot ^ (a & 1)};
    net->arcs[net->first[v + 1]++] = (arc){a ^ (b & 1), (slot + 1) ^ (b & 1)};
    rt_tick(net->rt, 2);
}

/* Adds arc a -> b, its reverse and their mirrors, and returns the first one's slot. */
static inline int32_t network_connect(network *net, int32_t a, int32_t b, weight forward, weight backward) {
    const int32_t slot = net->num_slots;
    net->num_slots += 2;
    net->residual[slot] = forward;
    net->residual[slot + 1] = backward;
    /* Every bit starts open, so most couplings need not touch theirs. */
    if (w_is_zero(forward) || w_is_zero(backward)) set_residuals(net, slot, forward, backward);
    network_place_arcs(net, a, b, slot);
    return slot;
}

/* Counts a coupling of this magnitude, and returns its residual either way. */
static inline weight network_count_coupling(network *net, int32_t u, int32_t v, weight magnitude) {
    net->half_unit = w_or(net->half_unit, magnitude);
    net->capacity = w_add(net->capacity, w_twice(magnitude));
    net->far_couplings += (uint32_t)(u - v + PREFETCHED_SIZE / 2) > PREFETCHED_SIZE;
    return w_twice(magnitude);
}

static inline void network_add_coupling(network *net, int32_t u, int32_t v, weight coupling) {
    const weight capacity = network_count_coupling(net, u, v, w_abs(coupling));
    network_connect(net, literal_of(u, false), literal_of(v, w_is_positive(coupling)), capacity, capacity);
}

/* Runs the statement that follows with `out` set to each arc that leaves `literal`. */
#define FOR_ARCS(out, net, literal)                                                                          \
    for (arc out, *out##_at = (net)->arcs + (net)->first[variable_of(literal)],                              \
                  *out##_end = (net)->arcs + (net)->first[variable_of(literal) + 1];                         \
         out##_at < out##_end &&                                                                             \
         (out = (arc){out##_at->head ^ ((literal)&1), out##_at->slot ^ ((literal)&1)}, true);                \
         out##_at++)

static inline bool worth_prefetching(const network *net, int32_t literal) {
    return net->size >= PREFETCHED_SIZE && network_degree(net, literal) <= PREFETCHED_DEGREE;
}

#endif
