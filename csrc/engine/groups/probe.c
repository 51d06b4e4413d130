/* Label probing: in a copy of the network, a group is held at one label, and dual ascent goes on. If the
 * bound passes the ceiling, no state of interest has that label. If not, rounding may give a better state. */
#include "engine/groups/probe.h"

#include <stdlib.h>
#include <string.h>

#include "engine/groups/ascent.h"
#include "engine/groups/known.h"

enum { PROBE_ROUNDS = 12, PROBE_PATIENCE = 12, FAILURES_AT_FIRST = 4, FAILURES_PER_SUCCESS = 3 };

typedef struct suspect {
    weight doubt;
    int32_t survivals, group, position;
} suspect;

static int by_suspicion(const void *a, const void *b) {
    const suspect *x = a, *y = b;
    if (x->survivals != y->survivals) return x->survivals - y->survivals;
    if (!w_equal(x->doubt, y->doubt)) return w_less(y->doubt, x->doubt) ? -1 : 1;
    return x->group != y->group ? x->group - y->group : x->position - y->position;
}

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

/* Unless the label is refuted, leaves a trial state that has it. */
static bool refutes_label(cost_net *net, int32_t i, int32_t r, weight ceiling) {
    cost_net *copy = copy_holding(net, i, r);
    for (int turn = 0; turn < PROBE_ROUNDS && copy->size && !w_less(ceiling, copy->bound); turn++) {
        const bool climbing = ascend(copy, ceiling, PROBE_ROUNDS, PROBE_PATIENCE);
        if (!climbing || w_less(ceiling, copy->bound)) break;
        if (copy->num_changes) net_shrink(&copy);
    }
    const bool refuted = w_less(ceiling, copy->bound);
    if (!refuted) round_costs(copy);
    net_free(copy);
    return refuted;
}

static suspect *list_suspects(const cost_net *net, size_t *count) {
    const labelling *l = net->l;
    suspect *suspects = RT_NEW(l->rt, suspect, net->first[net->size]);
    for (int32_t i = 0; i < net->size; i++) {
        for (int32_t r = 0; r < num_labels(net, i); r++) {
            const int32_t label = net->label[net->first[i] + r];
            if (label != l->known[net->group[i]])
                suspects[(*count)++] = (suspect){l->doubt[label], l->survivals[label], i, r};
        }
    }
    qsort(suspects, *count, sizeof *suspects, by_suspicion);
    rt_tick(l->rt, 20 * (int64_t)*count);
    return suspects;
}

/* The dearest labels go first. Each success pays for a few failures, and after many the network is due for
 * the cheaper steps again. */
bool probe_labels(cost_net *net) {
    labelling *l = net->l;
    const weight ceiling = ceiling_below(l, known_energy(net));
    size_t count = 0;
    suspect *suspects = list_suspects(net, &count);
    double credit = FAILURES_AT_FIRST * l->r->effort;
    bool improved = false;
    for (size_t k = 0; k < count && !improved && (size_t)net->num_changes <= count / 8; k++) {
        const int32_t i = suspects[k].group, r = suspects[k].position;
        if (credit <= 0 || out_of_work(l->r)) {
            l->gave_up = true;
            break;
        }
        if (refutes_label(net, i, r, ceiling)) {
            net_drop(net, i, r);
            count_step(l, DP_LABEL_PROBING, 1);
            credit += FAILURES_PER_SUCCESS * l->r->effort;
            continue;
        }
        uint8_t *survivals = &l->survivals[net->label[net->first[i] + r]];
        if (*survivals < UINT8_MAX) ++*survivals;
        improved = !STRESSED && offer_trial(net);
        credit--;
    }
    rt_free(l->rt, suspects);
    return improved || net->num_changes;
}
