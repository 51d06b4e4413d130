#include "engine/groups/builder.h"

enum { NO_TABLE = -1 };

cost_net *net_new(labelling *l, int32_t groups, int32_t labels) {
    runtime *rt = l->rt;
    cost_net *net = RT_ZEROED(rt, cost_net, 1);
    net->l = l;
    net->group = RT_NEW(rt, int32_t, groups);
    net->first = RT_ZEROED(rt, int32_t, groups + 1);
    net->gone = RT_ZEROED(rt, uint8_t, groups);
    net->scratch = RT_NEW(rt, int32_t, 2 * (size_t)groups);
    net->first_link = RT_NEW(rt, int32_t, groups + 2);
    net->label = RT_NEW(rt, int32_t, labels);
    net->cost = RT_NEW(rt, weight, labels);
    net->dropped = RT_ZEROED(rt, uint8_t, labels);
    rt_tick(rt, 200 + labels);
    return net;
}

void open_group(cost_net *net, int32_t group) {
    net->group[net->size++] = group;
    net->first[net->size] = net->first[net->size - 1];
}

void append_label(cost_net *net, int32_t label, weight cost) {
    net->label[net->first[net->size]] = label;
    net->cost[net->first[net->size]++] = cost;
    if (num_labels(net, net->size - 1) > net->widest) net->widest++;
}

static int64_t table_size(const cost_net *net, const pair_table *t) {
    return (int64_t)num_labels(net, t->ends[0]) * num_labels(net, t->ends[1]);
}

int32_t table_between(cost_net *net, int32_t i, int32_t j) {
    const int32_t seen = net->scratch[j];
    if (seen != NO_TABLE && net->tables.at[seen].ends[0] == i) return seen;
    VECTOR_PUSH(net->l->rt, net->tables, ((pair_table){{i, j}, NULL}));
    net->num_entries += table_size(net, &net->tables.at[net->tables.size - 1]);
    return net->scratch[j] = (int32_t)net->tables.size - 1;
}

void forget_tables(cost_net *net) {
    for (int32_t i = 0; i < net->size; i++) net->scratch[i] = NO_TABLE;
}

static weight *new_store(cost_net *net, int64_t entries) {
    VECTOR_PUSH(net->l->rt, net->stores, RT_ZEROED(net->l->rt, weight, entries));
    return net->stores.at[net->stores.size - 1];
}

void allocate_tables(cost_net *net) {
    weight *next = new_store(net, net->num_entries);
    for (size_t t = 0; t < net->tables.size; next += table_size(net, &net->tables.at[t++]))
        net->tables.at[t].entries = next;
}

weight *net_add_table(cost_net *net, int32_t lower, int32_t higher) {
    pair_table t = {{lower, higher}, NULL};
    t.entries = new_store(net, table_size(net, &t));
    VECTOR_PUSH(net->l->rt, net->tables, t);
    return t.entries;
}

/* Moves the minimum of a line of costs elsewhere, and returns whether anything is left. */
static inline bool move_minimum(weight *line, int32_t count, size_t stride, weight *to) {
    weight least = *line, most = *line;
    for (size_t k = 1; k < (size_t)count; k++)
        least = w_min(least, line[k * stride]), most = w_max(most, line[k * stride]);
    if (!w_is_zero(least)) {
        for (size_t k = 0; k < (size_t)count; k++) line[k * stride] = w_sub(line[k * stride], least);
        *to = w_add(*to, least);
    }
    return w_less(least, most);
}

void normalise(cost_net *net) {
    size_t kept = 0;
    rt_tick(net->l->rt, net->num_entries + 8 * (int64_t)net->tables.size);
    for (size_t k = 0; k < net->tables.size; k++) {
        const pair_table t = net->tables.at[k];
        const int32_t rows = num_labels(net, t.ends[0]), columns = num_labels(net, t.ends[1]);
        weight *row_cost = net->cost + net->first[t.ends[0]],
               *column_cost = net->cost + net->first[t.ends[1]];
        bool needed = false;
        for (int32_t r = 0; r < rows; r++)
            move_minimum(t.entries + (size_t)r * (size_t)columns, columns, 1, row_cost + r);
        for (int32_t s = 0; s < columns; s++)
            needed |= move_minimum(t.entries + s, rows, (size_t)columns, column_cost + s);
        if (needed) net->tables.at[kept++] = t;
        else net->num_entries -= table_size(net, &t);
    }
    net->tables.size = kept;
    for (int32_t i = 0; i < net->size; i++)
        move_minimum(net->cost + net->first[i], num_labels(net, i), 1, &net->bound);
    net_link(net);
}
