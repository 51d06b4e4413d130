/* Takes the steps on a network, cheap ones first, and starts again after each success. Parts that no table
 * joins go on separately, each with its own gap between the bound and the known state. */
#include "engine/groups/narrow.h"

#include "engine/groups/ascent.h"
#include "engine/groups/compact.h"
#include "engine/groups/dead_ends.h"
#include "engine/groups/eliminate.h"
#include "engine/groups/known.h"
#include "engine/groups/peel.h"
#include "engine/groups/probe.h"
#include "engine/groups/search.h"

enum { ROUNDS_PER_TURN = 8, MOST_TURNS = 25, ASCENT_PATIENCE = 300, SEARCHES = 3, MOST_IDLE_TURNS = 64 };

typedef struct net_part {
    cost_net *net;
    int32_t searched_at; /* the number of labels at its last search */
    int idle_turns;      /* in a row that only improved the known state */
} net_part;

typedef struct narrowing {
    VECTOR(net_part) parts;
    weight bound; /* of all that has left the list */
} narrowing;

/* If no state can beat the known one, that is all that need be kept. */
static bool close_gap(cost_net *net) {
    labelling *l = net->l;
    const weight known = known_energy(net);
    if (!w_less(ceiling_below(l, known), net->bound)) return false;
    for (int32_t i = 0; i < net->size; i++) {
        for (int32_t r = 0, k = net->first[i]; k < net->first[i + 1]; r++, k++)
            if (!net->dropped[k] && net->label[k] != l->known[net->group[i]]) net_drop(net, i, r);
    }
    return true;
}

static void climb(cost_net *net) {
    labelling *l = net->l;
    bool climbing = true;
    for (int turn = 0; turn < MOST_TURNS && climbing && net->num_changes <= net->first[net->size] / 4;
         turn++) {
        climbing = ascend(net, ceiling_below(l, known_energy(net)), ROUNDS_PER_TURN, ASCENT_PATIENCE);
        round_costs(net);
        if (!STRESSED) climbing |= offer_trial(net) && !out_of_work(l->r);
        if (close_gap(net)) break;
    }
    count_step(l, DP_DUAL_ASCENT, net->num_changes);
}

/* A few anneals, and more while they find better states. It is repeated once half the labels have gone. */
static bool search_again(net_part *part) {
    cost_net *net = part->net;
    labelling *l = net->l;
    const int32_t labels = net->first[net->size];
    if (labels > part->searched_at / 2) return false;
    part->searched_at = labels;
    const double ticks = 300.0 * labels + 4.0 * (double)net->num_entries;
    bool improved = false;
    for (int left = SEARCHES, run = 1; left-- && run <= 4 * SEARCHES && !out_of_work(l->r); run++) {
        const weight known = known_energy(net), goal = w_on_lattice(net->bound, known, l->step);
        if (w_equal(goal, known)) break;
        search_net(net, goal, step_limit(l, ticks * run) - l->rt->ticks);
        if (offer_trial(net)) improved = true, left = SEARCHES;
    }
    count_step(l, DP_LABEL_SEARCH, improved);
    return improved;
}

/* Returns whether a step succeeded. */
static bool take_a_step(net_part *part) {
    cost_net *net = part->net;
    labelling *l = net->l;
    const double entries = (double)net->num_entries;
    if (may_take(l, DP_PEELING)) peel_groups(net);
    if (net->num_changes) return true;
    if (may_take(l, DP_GROUP_ELIMINATION))
        eliminate_groups(net, step_limit(l, 1e4 + 8 * entries) - l->rt->ticks);
    if (net->num_changes) return true;
    if (may_take(l, DP_DUAL_ASCENT)) climb(net);
    if (may_take(l, DP_DEAD_ENDS)) drop_dead_ends(net);
    if (net->num_changes) return true;
    if (may_take(l, DP_LABEL_SEARCH) && search_again(part)) return true;
    bool is_near = false;
    if (may_take(l, DP_LABEL_PROBING) && probe_labels(net, &is_near)) return true;
    if (may_take(l, DP_GROUP_ELIMINATION))
        eliminate_groups(net, step_limit(l, 1e5 + 20000 * entries) - l->rt->ticks);
    return net->num_changes || (is_near && may_take(l, DP_LABEL_PROBING) && probe_deeply(net));
}

/* Lists the connected parts of a network, and frees it. Returns false, and does nothing, if there is one. */
static bool split_net(narrowing *n, net_part whole) {
    cost_net *net = whole.net;
    runtime *rt = net->l->rt;
    int32_t *part_of = RT_ZEROED(rt, int32_t, 3 * (size_t)net->size + 1), *members = part_of + net->size;
    int32_t *end = members + net->size, count = 0, found = 0;
    for (int32_t start = 0; start < net->size; start++) {
        if (part_of[start]) continue;
        int32_t next = end[++count] = found;
        for (part_of[members[found++] = start] = count; next < found; next++) {
            FOR_LINKS(link, net, members[next]) {
                const int32_t j = view_of(net, *link).other;
                if (!part_of[j]) part_of[members[found++] = j] = count;
            }
        }
    }
    rt_tick(rt, net->size + 2 * (int64_t)net->tables.size);
    if (count != 1) {
        for (int32_t i = 0; i < net->size; i++) members[end[part_of[i]]++] = i;
        for (int32_t k = 0; k < count; k++) {
            const net_part part = {net_compact(net, members + end[k], end[k + 1] - end[k]), whole.searched_at,
                                   0};
            VECTOR_PUSH(rt, n->parts, part);
        }
        n->bound = w_add(n->bound, net->bound);
        net_free(net);
    }
    rt_free(rt, part_of);
    return count != 1;
}

weight narrow_labels(cost_net *net) {
    labelling *l = net->l;
    narrowing n = {.bound = W_ZERO};
    VECTOR_PUSH(l->rt, n.parts, ((net_part){net, INT32_MAX, 0}));
    while (n.parts.size) {
        net_part part = n.parts.at[--n.parts.size];
        if (!l->rt->out_of_time && split_net(&n, part)) continue;
        const bool succeeded = take_a_step(&part);
        part.idle_turns = part.net->num_changes ? 0 : part.idle_turns + 1;
        if (succeeded && !l->rt->out_of_time && part.idle_turns < MOST_IDLE_TURNS) {
            net_shrink(&part.net);
            VECTOR_PUSH(l->rt, n.parts, part);
            continue;
        }
        weight bound = part.net->bound;
        if (!l->rt->out_of_time) bound = w_on_lattice(bound, known_energy(part.net), l->step);
        n.bound = w_add(n.bound, bound);
        net_free(part.net);
    }
    rt_free(l->rt, n.parts.at);
    return n.bound;
}
