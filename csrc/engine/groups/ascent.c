/* Dual ascent, in the order of sequential tree-reweighted message passing.
 *
 * Each group in turn pulls the minimum of each row out of the tables behind it, gives its cheapest cost to
 * the bound, and pushes shares of the rest into the tables ahead. Whole integers move, so no energy changes
 * and nothing turns negative. Between the pull and the push, a state with label r costs at least bound +
 * c(r). */
#include "engine/groups/ascent.h"

/* Tables are only read. What each of their rows and columns has given up is kept beside them until the end.
 */
typedef struct ascent {
    cost_net *net;
    weight ceiling;
    weight **taken; /* by link */
    weight *offered, *least;
} ascent;

static void row_minima(const table_view *t, int32_t count, const uint8_t *dropped, const weight *offered,
                       weight *least) {
    if (t->other_stride == 1) {
        for (int32_t r = 0; r < count; r++) {
            const weight *row = entry_at(t, r, 0);
            weight best = W_HUGE;
            for (int32_t s = 0; s < t->other_size && !dropped[r]; s++)
                best = w_min(best, w_add(row[s], offered[s]));
            least[r] = best;
        }
        return;
    }
    for (int32_t r = 0; r < count; r++) least[r] = W_HUGE;
    for (int32_t s = 0; s < t->other_size; s++) {
        const weight *column = entry_at(t, 0, s), offer = offered[s];
        if (w_equal(offer, W_HUGE)) continue;
        for (int32_t r = 0; r < count; r++) least[r] = w_min(least[r], w_add(column[r], offer));
    }
}

static void pull_from_table(ascent *a, int32_t i, int32_t link) {
    cost_net *net = a->net;
    const table_view t = view_of(net, link);
    const int32_t count = num_labels(net, i);
    const uint8_t *dropped = net->dropped + net->first[i], *other_dropped = net->dropped + t.other_first;
    weight *cost = net->cost + net->first[i], *own = a->taken[link], *other = a->taken[link ^ 1];
    for (int32_t s = 0; s < t.other_size; s++) a->offered[s] = other_dropped[s] ? W_HUGE : w_neg(other[s]);
    row_minima(&t, count, dropped, a->offered, a->least);
    /* A constant moves from one side's account to the other's, so that neither drifts out of range. */
    int32_t r = 0;
    while (dropped[r]) r++;
    const weight drift = a->least[r];
    for (; r < count; r++) {
        if (dropped[r]) continue;
        cost[r] = w_add(cost[r], w_sub(a->least[r], own[r]));
        own[r] = w_sub(a->least[r], drift);
    }
    for (int32_t s = 0; s < t.other_size; s++)
        if (!other_dropped[s]) other[s] = w_add(other[s], drift);
    rt_tick(net->l->rt, 6 + count + (int64_t)count * t.other_size / 2);
}

static void give_to_bound(ascent *a, int32_t i) {
    cost_net *net = a->net;
    labelling *l = net->l;
    weight least = W_HUGE;
    for (int32_t k = net->first[i]; k < net->first[i + 1]; k++)
        if (!net->dropped[k]) least = w_min(least, net->cost[k]);
    net->bound = w_add(net->bound, least);
    const weight room = w_sub(a->ceiling, net->bound);
    for (int32_t k = net->first[i]; k < net->first[i + 1]; k++) {
        if (net->dropped[k]) continue;
        net->cost[k] = w_sub(net->cost[k], least);
        if (!net->is_probe) l->doubt[net->label[k]] = net->cost[k];
        if (w_less(room, net->cost[k]) && !w_is_negative(room) &&
            (net->is_probe || net->label[k] != l->known[net->group[i]]))
            net_drop(net, i, k - net->first[i]);
    }
}

/* A group is the lower end of the tables ahead of it in a forward sweep, so `behind` is the end, 0 or 1, that
 * it is of the others. */
static void visit_group(ascent *a, int32_t i, int behind) {
    cost_net *net = a->net;
    uint32_t num_behind = 0, num_ahead = 0;
    FOR_LINKS(link, net, i) {
        if ((*link & 1) == behind) pull_from_table(a, i, *link), num_behind++;
        else num_ahead++;
    }
    give_to_bound(a, i);
    if (!num_ahead) return;
    const int32_t count = num_labels(net, i);
    weight *cost = net->cost + net->first[i], *share = a->least;
    for (int32_t r = 0; r < count; r++) {
        const bool dropped = net->dropped[net->first[i] + r];
        share[r] = dropped ? W_ZERO : w_divided(cost[r], num_ahead > num_behind ? num_ahead : num_behind);
    }
    FOR_LINKS(link, net, i) {
        weight *own = a->taken[*link];
        for (int32_t r = 0; r < count && (*link & 1) != behind; r++)
            own[r] = w_sub(own[r], share[r]), cost[r] = w_sub(cost[r], share[r]);
    }
    rt_tick(net->l->rt, (int64_t)count * (6 + num_ahead / 2));
}

static weight *open_accounts(ascent *a) {
    const cost_net *net = a->net;
    size_t total = 2 * (size_t)net->widest;
    for (int32_t i = 0; i < net->size; i++)
        total += (size_t)num_labels(net, i) * (size_t)(net->first_link[i + 1] - net->first_link[i]);
    weight *store = RT_ZEROED(net->l->rt, weight, total), *next = store + 2 * (size_t)net->widest;
    a->offered = store, a->least = store + net->widest;
    a->taken = RT_NEW(net->l->rt, weight *, 2 * net->tables.size);
    for (int32_t i = 0; i < net->size; i++) {
        FOR_LINKS(link, net, i) a->taken[*link] = next, next += num_labels(net, i);
    }
    return store;
}

static void close_accounts(ascent *a) {
    cost_net *net = a->net;
    for (int32_t k = 0; (size_t)k < net->tables.size; k++) {
        const table_view t = view_of(net, 2 * k);
        const int32_t i = net->tables.at[k].ends[0];
        const weight *own = a->taken[2 * k], *other = a->taken[2 * k + 1];
        for (int32_t r = 0; r < num_labels(net, i); r++) {
            if (net->dropped[net->first[i] + r]) continue;
            weight *row = entry_at(&t, r, 0);
            for (int32_t s = 0; s < t.other_size; s++)
                if (!net->dropped[t.other_first + s]) row[s] = w_sub(row[s], w_add(own[r], other[s]));
        }
    }
    rt_tick(net->l->rt, net->num_entries / 2);
}

bool ascend(cost_net *net, weight ceiling, int rounds, uint32_t patience) {
    ascent a = {.net = net, .ceiling = ceiling};
    weight *store = open_accounts(&a);
    bool climbing = true;
    for (int round = 0; round < rounds && climbing; round++) {
        const weight before = net->bound;
        for (int32_t i = 0; i < net->size && !w_less(ceiling, net->bound); i++) visit_group(&a, i, 1);
        for (int32_t i = net->size; i-- && !w_less(ceiling, net->bound);) visit_group(&a, i, 0);
        if (w_less(ceiling, net->bound) || net->num_changes > net->first[net->size] / 4) break;
        const weight pace = w_divided(w_sub(ceiling, net->bound), patience);
        climbing = (!round || w_less(pace, w_sub(net->bound, before))) && !out_of_work(net->l->r);
    }
    close_accounts(&a);
    rt_free(net->l->rt, store);
    rt_free(net->l->rt, a.taken);
    return climbing;
}

/* After a backward sweep a group's costs stand for all the later groups, so it need only fit the earlier. */
void round_costs(cost_net *net) {
    labelling *l = net->l;
    int32_t *at = net->scratch;
    for (int32_t i = 0; i < net->size; i++) {
        weight best = W_HUGE;
        for (int32_t r = 0; r < num_labels(net, i); r++) {
            weight cost = net->cost[net->first[i] + r];
            if (net->dropped[net->first[i] + r] || !w_less(cost, best)) continue;
            FOR_LINKS(link, net, i) {
                if (!(*link & 1)) continue;
                const table_view t = view_of(net, *link);
                cost = w_add(cost, *entry_at(&t, r, at[t.other]));
            }
            rt_tick(l->rt, net->first_link[i + 1] - net->first_link[i]);
            if (w_less(cost, best)) best = cost, at[i] = r;
        }
        l->trial[net->group[i]] = net->label[net->first[i] + at[i]];
    }
}
