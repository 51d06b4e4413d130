/* Repairs the forest after an augmentation, so that every depth is again a shortest distance. */
#include "engine/flow/adopt.h"

enum { LOST_DEPTH = (1 << 30) - 1 };

static bool adopt_at_same_depth(network *net, int32_t orphan) {
    tree_link *link = &net->links[variable_of(orphan)];
    int32_t depth = depth_of(net, orphan), degree = network_degree(net, orphan), start = link->tried;
    prefetch_neighbours(net, orphan);
    if (depth == 1) return false;
    for (int32_t i = start; i < degree; i++) {
        arc out = arc_from(net, orphan, i);
        if (net->level[variable_of(out.head)] != level_for(out.head, depth - 1) ||
            !is_open(net, out.slot ^ 1))
            continue;
        link->parent = out.head;
        link->slot = out.slot ^ 1;
        link->tried = i;
        rt_tick(net->rt, 1 + i - start);
        return true;
    }
    return false;
}

static void lose(network *net, int32_t orphan) {
    int32_t child_depth = depth_of(net, orphan) + 1;
    net->level[variable_of(orphan)] = level_for(orphan, LOST_DEPTH);
    VECTOR_PUSH(net->rt, net->lost, orphan);
    rt_tick(net->rt, 4 + 3 * (int64_t)network_degree(net, orphan));
    if (child_depth > net->depth + 1) return;
    FOR_ARCS(out, net, orphan) {
        int32_t v = variable_of(out.head);
        if (net->level[v] != level_for(out.head, child_depth) || net->links[v].parent != orphan) continue;
        PREFETCH(&net->arcs[net->first[v]]);
        VECTOR_PUSH(net->rt, net->orphans, out.head);
    }
}

static void heap_push(network *net, uint64_t key) {
    VECTOR_PUSH(net->rt, net->heap, key);
    uint64_t *heap = net->heap.at;
    size_t i = net->heap.size - 1;
    for (; i && heap[(i - 1) / 2] > key; i = (i - 1) / 2) heap[i] = heap[(i - 1) / 2];
    heap[i] = key;
}

static uint64_t heap_pop(network *net) {
    uint64_t *heap = net->heap.at, least = heap[0], key = heap[--net->heap.size];
    size_t i = 0;
    for (size_t child = 1; child < net->heap.size; i = child, child = 2 * i + 1) {
        child += child + 1 < net->heap.size && heap[child + 1] < heap[child];
        if (heap[child] >= key) break;
        heap[i] = heap[child];
    }
    heap[i] = key;
    return least;
}

/* Literals at the frontier's next depth are scanned later anyway; the others pass their depth on now. */
static void reattach(network *net, int32_t literal, int32_t depth, int32_t parent, int32_t slot) {
    attach(net, literal, depth, parent, slot);
    if (depth <= net->depth) heap_push(net, (uint64_t)depth << 32 | (uint32_t)literal);
}

/* The depth that a parent across this arc has, or at least 2^31 if there is none: the literal is not in the
 * forest, or the arc back is closed. Those tests are unpredictable, so they are done without a branch. */
static inline uint32_t parent_depth(const network *net, arc out) {
    const uint32_t level = (uint32_t)(net->level[variable_of(out.head)] ^ is_negative(out.head));
    return level >> 1 | (level | !level | !is_open(net, out.slot ^ 1)) << 31;
}

static void find_nearest_parent(network *net, int32_t literal) {
    uint64_t best = UINT64_MAX; /* high word: the depth; low word: the arc's position */
    uint32_t position = 0;
    FOR_ARCS(out, net, literal) {
        const uint64_t key = (uint64_t)parent_depth(net, out) << 32 | position++;
        best = key < best ? key : best;
    }
    if (best >> 32 > (uint64_t)net->depth) return;
    const arc out = arc_from(net, literal, (int32_t)(best & INT32_MAX));
    reattach(net, literal, (int32_t)(best >> 32) + 1, out.head, out.slot ^ 1);
}

void adopt_orphans(network *net) {
    for (size_t i = 0; i < net->orphans.size; i++) {
        int32_t orphan = net->orphans.at[i];
        if (depth_of(net, orphan) != LOST_DEPTH && !adopt_at_same_depth(net, orphan)) lose(net, orphan);
    }
    for (size_t i = 0; i < net->lost.size; i++) find_nearest_parent(net, net->lost.at[i]);
    if (net->lost.size == 1) net->heap.size = 0;
    while (net->heap.size) {
        uint64_t key = heap_pop(net);
        int32_t literal = (int32_t)(key & INT32_MAX), depth = (int32_t)(key >> 32);
        if (depth != depth_of(net, literal)) continue;
        rt_tick(net->rt, 4 + network_degree(net, literal));
        FOR_ARCS(out, net, literal) {
            if (depth_of(net, out.head) > depth + 1 && in_forest(net, out.head) && is_open(net, out.slot))
                reattach(net, out.head, depth + 1, literal, out.slot);
        }
    }
    for (size_t i = 0; i < net->lost.size; i++) {
        int32_t literal = net->lost.at[i], depth = depth_of(net, literal);
        if (depth == LOST_DEPTH) net->level[variable_of(literal)] = 0;
        if (depth == net->depth + 1) VECTOR_PUSH(net->rt, net->next_frontier, literal);
    }
    net->orphans.size = net->lost.size = 0;
}
