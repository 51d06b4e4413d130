/* Label probing: tries to refute the dearest labels first. A failure may still leave a better state. */
#include "engine/groups/probe.h"

#include <stdlib.h>

#include "engine/groups/known.h"
#include "engine/groups/refute.h"

enum { FAILURES_AT_FIRST = 6, FAILURES_PER_SUCCESS = 3 };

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

static suspect *list_suspects(const cost_net *net, int32_t from, int32_t to, size_t *count) {
    const labelling *l = net->l;
    suspect *suspects = RT_NEW(l->rt, suspect, net->first[net->size]);
    for (int32_t i = from; i < to; i++) {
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

/* Each success pays for a few failures, and after many the network is due for the cheaper steps again. */
bool probe_labels(cost_net *net, bool *is_near) {
    labelling *l = net->l;
    const weight ceiling = ceiling_below(l, known_energy(net));
    const weight near = w_add(net->bound, w_divided(w_max(W_ZERO, w_sub(ceiling, net->bound)), 4));
    size_t count = 0;
    suspect *suspects = list_suspects(net, 0, net->size, &count);
    int64_t failures = 0;
    bool improved = false;
    for (size_t k = 0; k < count && !improved && (size_t)net->num_changes <= count / 8; k++) {
        const int32_t i = suspects[k].group, r = suspects[k].position;
        refutation attempt = {.ceiling = ceiling};
        const int64_t credit = FAILURES_AT_FIRST + FAILURES_PER_SUCCESS * (int64_t)net->num_changes;
        if ((double)failures >= (double)credit * l->r->effort || out_of_work(l->r)) {
            l->gave_up = true;
            break;
        }
        if (refutes_label(net, i, r, &attempt)) {
            net_drop(net, i, r);
            continue;
        }
        uint8_t *survivals = &l->survivals[net->label[net->first[i] + r]];
        if (*survivals < UINT8_MAX) ++*survivals;
        *is_near |= w_less(near, attempt.reached);
        improved = !STRESSED && offer_trial(net);
        failures++;
    }
    rt_free(l->rt, suspects);
    count_step(l, DP_LABEL_PROBING, net->num_changes);
    return improved || net->num_changes;
}

/* Takes the group with the most tables: once that has one label left, the network is much easier. A label
 * that uses up its ticks ends the attempt, and the next attempts on this component get fewer. */
bool probe_deeply(cost_net *net) {
    labelling *l = net->l;
    const double entries = net->num_entries < 20000 ? (double)net->num_entries : 20000;
    const double ticks = STRESSED ? 3000 : 1500 * entries / (1 + 8.0 * l->deep_failures);
    refutation attempt = {.ceiling = ceiling_below(l, known_energy(net))};
    int32_t i = 0;
    for (int32_t j = 1; j < net->size; j++)
        if (net->first_link[j + 1] - net->first_link[j] > net->first_link[i + 1] - net->first_link[i]) i = j;
    size_t count = 0;
    suspect *suspects = list_suspects(net, i, i + 1, &count);
    bool improved = false;
    for (size_t k = 0; k < count && !improved; k++) {
        attempt.tick_limit = step_limit(l, ticks);
        if (refutes_label(net, i, suspects[k].position, &attempt)) net_drop(net, i, suspects[k].position);
        else if (!(improved = offer_trial(net)) && is_past(l, attempt.tick_limit)) {
            l->deep_failures++;
            l->gave_up = true;
            break;
        }
    }
    rt_free(l->rt, suspects);
    count_step(l, DP_LABEL_PROBING, net->num_changes);
    return improved || net->num_changes;
}
