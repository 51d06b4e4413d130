/* Maximum flow by incremental breadth-first search, on one forest instead of two.
 *
 * Invariant: every open arc out of a scanned literal ends in the forest. Depths only grow, and each
 * augmentation saturates an arc on a shortest path, so the work is polynomial. */
#include "engine/flow/search.h"

#include "engine/debug.h"
#include "engine/flow/adopt.h"
#include "engine/flow/augment.h"
#include "engine/flow/check.h"
#include "engine/flow/gather.h"
#include "engine/flow/sweep.h"

enum { MOST_SWEEPS = STRESSED ? 0 : 6, PASSES_BEFORE_GATHERING = STRESSED ? 1 : 16 };

static inline bool must_stop(const network *net, weight enough, int64_t tick_limit) {
    return w_less(enough, net->gain) || net->rt->ticks > tick_limit || net->rt->out_of_time;
}

/* Returns false if it had to stop early. */
static inline bool scan(network *net, int32_t literal, weight enough, int64_t tick_limit) {
    const int32_t level = level_for(literal, net->depth), *own_level = &net->level[variable_of(literal)];
    if (*own_level != level) return true;
    rt_tick(net->rt, 2 + network_degree(net, literal));
    FOR_ARCS(out, net, literal) {
        while (!in_forest(net, out.head) && is_open(net, out.slot)) {
            if (!net->level[variable_of(out.head)]) {
                attach(net, out.head, net->depth + 1, literal, out.slot);
                VECTOR_PUSH(net->rt, net->next_frontier, out.head);
                if (net->assumed != NO_LITERAL) VECTOR_PUSH(net->rt, net->reached, out.head);
                break;
            }
            augment(net, literal, out);
            adopt_orphans(net);
            network_check(net, true);
            if (must_stop(net, enough, tick_limit)) return false;
            if (*own_level != level) return true;
        }
    }
    return true;
}

/* Each load needs the one before it, so the three stages run at different distances ahead. */
enum { LOOK_AHEAD = 12 };
static inline void prefetch_ahead(const network *net, const int32_t *queue) {
    PREFETCH(&net->first[variable_of(queue[LOOK_AHEAD])]);
    PREFETCH(&net->level[variable_of(queue[LOOK_AHEAD])]);
    PREFETCH(&net->arcs[net->first[variable_of(queue[LOOK_AHEAD / 2])]]);
    PREFETCH(&net->links[variable_of(queue[LOOK_AHEAD / 2])]);
    if (depth_of(net, queue[LOOK_AHEAD / 4]) == net->depth) prefetch_neighbours(net, queue[LOOK_AHEAD / 4]);
}

/* Grows the forest from the roots in `next_frontier`. Returns whether the flow is maximal. */
static bool grow_forest(network *net, weight enough, int64_t tick_limit) {
    for (net->depth = 1; net->next_frontier.size; net->depth++) {
        int_vector frontier = net->next_frontier;
        net->next_frontier = net->frontier;
        net->next_frontier.size = 0;
        net->frontier = frontier;
        for (size_t i = 0; i < frontier.size; i++) {
            if (net->size >= PREFETCHED_SIZE && i + LOOK_AHEAD < frontier.size)
                prefetch_ahead(net, frontier.at + i);
            if (!scan(net, frontier.at[i], enough, tick_limit)) return false;
        }
    }
    return true;
}

static void plant_roots(network *net) {
    net->next_frontier.size = 0;
    net->gain = W_ZERO;
    VECTOR_RESERVE(net->rt, net->next_frontier, net->size);
    for (int32_t v = 0; v < net->size; v++) {
        int32_t literal = literal_of(v, w_is_negative(net->excess[v]));
        bool is_root = !w_is_zero(net->excess[v]);
        net->level[v] = is_root ? level_for(literal, 1) : 0;
        net->next_frontier.at[net->next_frontier.size] = literal;
        net->next_frontier.size += is_root;
    }
    rt_tick(net->rt, net->size);
}

/* After relaxing, nearly every variable is a root, and few have an open arc out of the forest. The others
 * count as scanned. Which arcs are open is unpredictable, so this test has no branch. */
static void skip_closed_roots(network *net) {
    int_vector *roots = &net->next_frontier;
    size_t count = 0;
    for (size_t i = 0; i < roots->size; i++) {
        const int32_t literal = roots->at[i];
        bool leads_out = false;
        FOR_ARCS(out, net, literal) {
            const bool is_outside = net->level[variable_of(out.head)] != level_for(out.head, 1);
            leads_out |= is_outside & is_open(net, out.slot);
        }
        roots->at[count] = literal;
        count += leads_out;
    }
    roots->size = count;
    rt_tick(net->rt, net->num_slots / 2);
}

/* Plants the roots of a relaxed network, and returns whether few of them are left to scan. */
static bool is_nearly_maximal(network *net) {
    plant_roots(net);
    skip_closed_roots(net);
    return net->next_frontier.size <= (size_t)net->size / 8;
}

bool network_solve(network *net) {
    bool is_planted = net->is_relaxed && is_nearly_maximal(net);
    /* One sweep each way always pays, and more only where few variables still hold an excess. */
    for (int pass = 0; pass < MOST_SWEEPS && !is_planted; pass++) {
        const int64_t start = net->rt->ticks;
        sweep_excess(net, pass & 1);
        if (pass && net->rt->ticks - start > net->num_slots / 2) break;
    }
    network_check(net, false);
    /* The patience grows geometrically, so restarts cost at most a constant factor. */
    int64_t patience = PASSES_BEFORE_GATHERING * ((int64_t)net->size + net->num_slots);
    for (int restarts = 0;; restarts++, patience += patience / 4) {
        if (restarts || !is_planted) plant_roots(net);
        if (grow_forest(net, UNLIMITED, net->rt->ticks + patience)) return true;
        if (net->rt->out_of_time) return false;
        if (restarts) gather_deficits(net);
        else sweep_breadth_first(net);
        network_check(net, false);
    }
}

/* A variable can leave the forest and return, so `reached` first holds stale and repeated entries. */
static void list_forest(network *net) {
    size_t count = 0;
    for (size_t i = 0; i < net->reached.size; i++) {
        int32_t v = variable_of(net->reached.at[i]);
        if (net->level[v]) net->reached.at[count++] = literal_of(v, net->level[v] & 1);
        net->level[v] = 0;
    }
    net->reached.size = count;
}

flow_outcome network_assume(network *net, int32_t literal, weight enough, int64_t tick_limit) {
    net->assumed = literal;
    net->gain = W_ZERO;
    net->next_frontier.size = net->reached.size = net->changes.size = 0;
    add_excess(net, literal, UNLIMITED);
    net->level[variable_of(literal)] = level_for(literal, 1);
    VECTOR_PUSH(net->rt, net->next_frontier, literal);
    VECTOR_PUSH(net->rt, net->reached, literal);
    bool maximal = grow_forest(net, enough, tick_limit);
    list_forest(net);
    net->excess[variable_of(literal)] = W_ZERO;
    net->assumed = NO_LITERAL;
    return w_less(enough, net->gain) ? FLOW_ENOUGH : maximal ? FLOW_MAXIMAL : FLOW_ABANDONED;
}

void network_retract(network *net) {
    rt_tick(net->rt, (int64_t)net->changes.size);
    while (net->changes.size) {
        flow_change change = net->changes.at[--net->changes.size];
        shift_residual(net, change.slot ^ 1, change.amount);
    }
    network_check(net, false);
}

/* No open arc leaves a labelled literal, so each of its terms is zero in every state that agrees. */
void network_commit(network *net) {
    for (size_t i = 0; i < net->reached.size; i++) {
        int32_t literal = net->reached.at[i];
        rt_tick(net->rt, network_degree(net, literal));
        FOR_ARCS(out, net, literal) set_residuals(net, out.slot, W_ZERO, W_ZERO);
    }
    rt_free(net->rt, net->balance);
    net->balance = NULL;
    network_check(net, false);
}
