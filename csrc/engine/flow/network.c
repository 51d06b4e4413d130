/* Builds the network in compressed rows. */
#include "engine/flow/network.h"

#include "engine/flow/check.h"

network *network_create(runtime *rt, int32_t size) {
    network *net = RT_ZEROED(rt, network, 1);
    net->rt = rt;
    net->size = size;
    net->first = RT_ZEROED(rt, int32_t, size + 1);
    net->excess = RT_NEW(rt, weight, size);
    net->penalty_room = PENALTY_TOTAL;
    net->assumed = NO_LITERAL;
    return net;
}

/* Until the network is closed, first[v + 1] is where v's next arc goes, and `half_unit` collects the
 * bits of all weights. */
void network_open(network *net) {
    int32_t start = 0;
    for (int32_t v = 0; v < net->size; v++) {
        int32_t degree = net->first[v + 1];
        net->first[v + 1] = start;
        start += degree;
        net->half_unit = w_or(net->half_unit, net->excess[v]);
        net->excess[v] = w_neg(w_twice(net->excess[v]));
    }
    net->arcs = RT_NEW(net->rt, arc, start);
    net->residual = RT_NEW(net->rt, weight, start);
    const size_t words = (size_t)start / 64 + 1;
    net->open = memset(RT_NEW(net->rt, uint64_t, words), 0xFF, words * sizeof(uint64_t));
}

/* Adds a penalty, as far as there is room, on states in which `premise` holds but not `conclusion`. */
void network_add_implication(network *net, int32_t premise, int32_t conclusion, weight penalty) {
    weight capacity = w_twice(penalty);
    if (w_less(net->penalty_room, capacity)) capacity = W_ZERO;
    net->penalty_room = w_sub(net->penalty_room, capacity);
    net->half_unit = w_or(net->half_unit, penalty);
    network_connect(net, premise, conclusion, capacity, W_ZERO);
}

void network_close(network *net) {
    net->half_unit = w_and(net->half_unit, w_neg(net->half_unit));
    net->level = RT_ZEROED(net->rt, int32_t, net->size);
    net->links = RT_ZEROED(net->rt, tree_link, net->size);
    network_check(net, false);
}

void network_destroy(network *net) {
    void *blocks[] = {net->first,      net->arcs,    net->residual,    net->excess,
                      net->level,      net->links,   net->frontier.at, net->next_frontier.at,
                      net->orphans.at, net->lost.at, net->heap.at,     net->reached.at,
                      net->changes.at, net->balance, net->open,        net};
    RT_FREE_ALL(net->rt, blocks);
}

weight network_bound(const network *net) {
    weight total = net->capacity;
    for (int32_t v = 0; v < net->size; v++) total = w_add(total, w_abs(net->excess[v]));
    return w_neg(w_half(total));
}
