#include "engine/groups/known.h"

int32_t *positions_of(const cost_net *net, const int32_t *state) {
    int32_t *at = RT_ZEROED(net->l->rt, int32_t, net->size);
    for (int32_t i = 0; i < net->size; i++)
        while (net->label[net->first[i] + at[i]] != state[net->group[i]]) at[i]++;
    rt_tick(net->l->rt, net->first[net->size] / 2);
    return at;
}

weight known_energy(const cost_net *net) {
    int32_t *at = positions_of(net, net->l->known);
    weight energy = net->bound;
    for (int32_t i = 0; i < net->size; i++) energy = w_add(energy, net->cost[net->first[i] + at[i]]);
    for (int32_t t = 0; (size_t)t < net->tables.size; t++) {
        const table_view view = view_of(net, 2 * t);
        energy = w_add(energy, *entry_at(&view, at[net->tables.at[t].ends[0]], at[view.other]));
    }
    rt_tick(net->l->rt, 2 * (int64_t)net->tables.size);
    rt_free(net->l->rt, at);
    return energy;
}

/* No table joins two regions in which the states differ, so each can be taken or left by itself. */
bool offer_trial(cost_net *net) {
    labelling *l = net->l;
    int32_t *old = positions_of(net, l->known), *new = positions_of(net, l->trial), *region = net->scratch;
    uint8_t *seen = RT_ZEROED(l->rt, uint8_t, net->size);
    bool improved = false;
    for (int32_t start = 0; start < net->size; start++) {
        if (seen[start] || old[start] == new[start]) continue;
        int32_t size = 0;
        weight change = W_ZERO;
        seen[region[size++] = start] = true;
        for (int32_t k = 0; k < size; k++) {
            const int32_t i = region[k];
            const weight *cost = net->cost + net->first[i];
            change = w_add(change, w_sub(cost[new[i]], cost[old[i]]));
            FOR_LINKS(link, net, i) {
                const table_view t = view_of(net, *link);
                const int32_t j = t.other;
                if (old[j] != new[j] && !seen[j]) seen[region[size++] = j] = true;
                if (old[j] != new[j] && j < i) continue;
                change = w_add(change, w_sub(*entry_at(&t, new[i], new[j]), *entry_at(&t, old[i], old[j])));
            }
            rt_tick(l->rt, 3 * (int64_t)(net->first_link[i + 1] - net->first_link[i]));
        }
        if (!w_is_negative(change)) continue;
        improved = true;
        for (int32_t k = 0; k < size; k++) l->known[net->group[region[k]]] = l->trial[net->group[region[k]]];
    }
    void *blocks[] = {old, new, seen};
    RT_FREE_ALL(l->rt, blocks);
    return improved;
}

void local_costs(const cost_net *net, int32_t i, const int32_t *at, weight *costs) {
    const int32_t count = num_labels(net, i);
    for (int32_t r = 0; r < count; r++) costs[r] = net->cost[net->first[i] + r];
    FOR_LINKS(link, net, i) {
        const table_view t = view_of(net, *link);
        if (net->gone[t.other]) continue;
        for (int32_t r = 0; r < count; r++) costs[r] = w_add(costs[r], *entry_at(&t, r, at[t.other]));
        rt_tick(net->l->rt, 2 + count);
    }
}

void drop_dominated(cost_net *net, int32_t i, int32_t r, int32_t *at) {
    net_drop(net, i, r);
    if (at[i] != r) return;
    const uint8_t *dropped = net->dropped + net->first[i];
    weight *costs = RT_NEW(net->l->rt, weight, num_labels(net, i));
    local_costs(net, i, at, costs);
    for (int32_t t = 0; t < num_labels(net, i); t++)
        if (!dropped[t] && (dropped[at[i]] || w_less(costs[t], costs[at[i]]))) at[i] = t;
    net->l->known[net->group[i]] = net->label[net->first[i] + at[i]];
    rt_free(net->l->rt, costs);
}
