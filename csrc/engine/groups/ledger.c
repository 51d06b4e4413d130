#include "engine/groups/ledger.h"

#include <string.h>

cost_factor *factor_new(const cost_net *net, const int32_t *places, int32_t arity) {
    size_t labels = 0, values = 1;
    for (int32_t k = 0; k < arity; k++) labels += (size_t)num_labels(net, places[k]);
    const size_t bytes = sizeof(cost_factor) + (size_t)arity * sizeof(factor_axis) + labels * sizeof(int32_t);
    cost_factor *factor = rt_resize(net->l->rt, NULL, 1, bytes);
    int32_t *copy = (int32_t *)(factor->axes + arity);
    for (int32_t k = arity - 1; k >= 0; k--) {
        const int32_t i = places[k], size = num_labels(net, i);
        memcpy(copy, net->label + net->first[i], (size_t)size * sizeof *copy);
        factor->axes[k] = (factor_axis){i, net->group[i], size, copy, values};
        copy += size;
        values *= (size_t)size;
    }
    factor->arity = arity;
    factor->values = RT_NEW(net->l->rt, weight, factor->num_values = values);
    rt_tick(net->l->rt, 40 + (int64_t)values);
    return factor;
}

void factor_free(runtime *rt, cost_factor *factor) {
    rt_free(rt, factor->values);
    rt_free(rt, factor);
}

static void file_copy(cost_net *net, const int32_t *places, int32_t arity, const weight *values) {
    cost_factor *factor = factor_new(net, places, arity);
    memcpy(factor->values, values, factor->num_values * sizeof *values);
    VECTOR_PUSH(net->l->rt, net->l->ledger->factors, factor);
}

void ledger_open_page(cost_net *net, int32_t i) {
    ledger *book = net->l->ledger;
    VECTOR_PUSH(net->l->rt, book->pages, (int32_t)book->factors.size);
    file_copy(net, &i, 1, net->cost + net->first[i]);
    FOR_LINKS(link, net, i) {
        const pair_table *t = &net->tables.at[*link >> 1];
        if (!net->gone[t->ends[!(*link & 1)]]) file_copy(net, t->ends, 2, t->entries);
    }
    net->gone[i] = true;
    net->num_changes++;
}

/* Adds a factor's line along `own` to the costs. Returns whether its other groups are all decided. */
static bool add_known_line(const labelling *l, const cost_factor *factor, const factor_axis *own,
                           weight *costs) {
    size_t offset = 0, stride = 0;
    bool decided = true;
    for (const factor_axis *axis = factor->axes; axis < factor->axes + factor->arity; axis++) {
        if (axis->group == own->group) {
            stride = axis->stride;
            continue;
        }
        for (const int32_t *label = axis->labels; *label != l->known[axis->group]; label++)
            offset += axis->stride;
        decided &= l->num_alive[axis->group] == 1;
    }
    for (size_t r = 0; r < (size_t)own->size; r++)
        costs[r] = w_add(costs[r], factor->values[offset + r * stride]);
    rt_tick(l->rt, 8 + own->size);
    return decided;
}

static void settle_page(labelling *l, cost_factor **factors, size_t count) {
    const factor_axis *own = factors[0]->axes;
    weight *costs = factors[0]->values;
    bool decided = true;
    for (size_t k = 1; k < count; k++) decided &= add_known_line(l, factors[k], own, costs);
    int32_t best = -1;
    for (int32_t r = 0; r < own->size; r++)
        if (l->alive[own->labels[r]] && (best < 0 || w_less(costs[r], costs[best]))) best = r;
    l->known[own->group] = own->labels[best];
    for (int32_t r = 0; decided && r < own->size; r++) {
        if (r == best || !l->alive[own->labels[r]] || !w_outweighs(costs[r], costs[best], l->r->strict))
            continue;
        l->alive[own->labels[r]] = false;
        l->num_alive[own->group]--;
    }
}

void ledger_settle(labelling *l) {
    ledger *book = l->ledger;
    while (book->pages.size) {
        const size_t start = (size_t)book->pages.at[--book->pages.size];
        settle_page(l, book->factors.at + start, book->factors.size - start);
        while (book->factors.size > start) factor_free(l->rt, book->factors.at[--book->factors.size]);
    }
    rt_free(l->rt, book->factors.at);
    rt_free(l->rt, book->pages.at);
}
