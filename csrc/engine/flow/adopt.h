#ifndef DP_FLOW_ADOPT_H
#define DP_FLOW_ADOPT_H

#include "engine/flow/network.h"

/* First finds every literal whose depth must grow, then their new depths by Dijkstra's method. Raising
 * depths one at a time instead would be quadratic in a long branch that has been cut off. */
INTERNAL void adopt_orphans(network *net);

static inline void attach(network *net, int32_t literal, int32_t depth, int32_t parent, int32_t slot) {
    tree_link *link = &net->links[variable_of(literal)];
    net->level[variable_of(literal)] = level_for(literal, depth);
    link->parent = parent;
    link->slot = slot;
    link->tried = 0;
}

static inline void prefetch_neighbours(const network *net, int32_t literal) {
    if (!worth_prefetching(net, literal)) return;
    FOR_ARCS(out, net, literal) {
        PREFETCH(&net->level[variable_of(out.head)]);
        PREFETCH(&net->links[variable_of(out.head)]);
        PREFETCH(&net->first[variable_of(out.head)]);
    }
}

#endif
