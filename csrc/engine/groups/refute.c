/* In a copy of the network, a group is held at one label, and dual ascent goes on. If the bound passes the
 * ceiling, no state of interest has that label. If not, the same test may drop labels from the copy until it
 * does. */
#include "engine/groups/refute.h"

#include <string.h>

#include "engine/groups/ascent.h"
#include "engine/groups/compact.h"

enum { PROBE_ROUNDS = 12, PROBE_PATIENCE = 12, DEEPEST_PROBE = 48, MOST_COPIED_ENTRIES = 1 << 23 };

static cost_net *copy_holding(cost_net *net, int32_t i, int32_t held) {
    const size_t count = (size_t)num_labels(net, i);
    uint8_t *dropped = net->dropped + net->first[i], *saved = RT_NEW(net->l->rt, uint8_t, count);
    memcpy(saved, dropped, count);
    memset(dropped, true, count);
    dropped[held] = false;
    cost_net *copy = net_compact(net, NULL, 0);
    memcpy(dropped, saved, count);
    rt_free(net->l->rt, saved);
    copy->bound = w_add(copy->bound, net->bound);
    copy->is_probe = true;
    return copy;
}

static bool climbs_past(cost_net **copy, weight ceiling) {
    for (int turn = 0; turn < PROBE_ROUNDS && (*copy)->size && !w_less(ceiling, (*copy)->bound); turn++) {
        const bool climbing = ascend(*copy, ceiling, PROBE_ROUNDS, PROBE_PATIENCE);
        if (!climbing || w_less(ceiling, (*copy)->bound)) break;
        if ((*copy)->num_changes) net_shrink(copy);
    }
    return w_less(ceiling, (*copy)->bound);
}

/* The group with the fewest labels for its tables and its past refutations, or -1 if all are down to one. */
static int32_t group_to_hold(const cost_net *net) {
    int32_t best = -1;
    int64_t best_count = 1, best_weight = 0;
    for (int32_t i = 0; i < net->size; i++) {
        const int64_t tables = net->first_link[i + 1] - net->first_link[i];
        const int64_t importance = (1 + tables) * (4 + (int64_t)net->l->refutations[net->group[i]]);
        int64_t count = 0;
        for (int32_t k = net->first[i]; k < net->first[i + 1]; k++) count += !net->dropped[k];
        if (count > 1 && count * best_weight < best_count * importance)
            best = i, best_count = count, best_weight = importance;
    }
    return best;
}

static bool refutes_within(cost_net *net, int32_t i, int32_t r, refutation *attempt, int depth) {
    labelling *l = net->l;
    cost_net *copy = copy_holding(net, i, r);
    bool refuted = climbs_past(&copy, attempt->ceiling);
    if (!depth) attempt->reached = copy->bound;
    if (refuted && depth && l->refutations[net->group[i]] < UINT16_MAX) l->refutations[net->group[i]]++;
    while (!refuted) {
        round_costs(copy);
        const bool is_too_deep = depth == DEEPEST_PROBE || depth * copy->num_entries > MOST_COPIED_ENTRIES;
        if (!copy->size || is_too_deep || is_past(l, attempt->tick_limit)) break;
        const int32_t j = group_to_hold(copy);
        if (j >= 0) {
            int32_t s = 0;
            while (copy->label[copy->first[j] + s] != l->trial[copy->group[j]]) s++;
            if (!refutes_within(copy, j, s, attempt, depth + 1)) break;
            net_drop(copy, j, s);
        }
        net_shrink(&copy);
        refuted = climbs_past(&copy, attempt->ceiling);
    }
    net_free(copy);
    return refuted;
}

bool refutes_label(cost_net *net, int32_t i, int32_t r, refutation *attempt) {
    return refutes_within(net, i, r, attempt, 0);
}
