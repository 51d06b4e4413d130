#include "engine/groups/net.h"

enum { ABSORBED = -1, NO_TABLE = -1 };

static cost_net *net_new(labelling *l, int32_t groups, int32_t labels) {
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

void net_free(cost_net *net) {
    for (size_t i = 0; i < net->stores.size; i++) rt_free(net->l->rt, net->stores.at[i]);
    void *blocks[] = {net->group, net->first,   net->gone,      net->scratch,   net->first_link, net->label,
                      net->cost,  net->dropped, net->tables.at, net->stores.at, net->links,      net};
    RT_FREE_ALL(net->l->rt, blocks);
}

static void open_group(cost_net *net, int32_t group) {
    net->group[net->size++] = group;
    net->first[net->size] = net->first[net->size - 1];
}

static void append_label(cost_net *net, int32_t label, weight cost) {
    net->label[net->first[net->size]] = label;
    net->cost[net->first[net->size]++] = cost;
    if (num_labels(net, net->size - 1) > net->widest) net->widest++;
}

static int64_t table_size(const cost_net *net, const pair_table *t) {
    return (int64_t)num_labels(net, t->ends[0]) * num_labels(net, t->ends[1]);
}

/* Lists the table of i and a higher group, unless `scratch` shows that it is there. Returns its number. */
static int32_t table_between(cost_net *net, int32_t i, int32_t j) {
    const int32_t seen = net->scratch[j];
    if (seen != NO_TABLE && net->tables.at[seen].ends[0] == i) return seen;
    VECTOR_PUSH(net->l->rt, net->tables, ((pair_table){{i, j}, NULL}));
    net->num_entries += table_size(net, &net->tables.at[net->tables.size - 1]);
    return net->scratch[j] = (int32_t)net->tables.size - 1;
}

static void forget_tables(cost_net *net) {
    for (int32_t i = 0; i < net->size; i++) net->scratch[i] = NO_TABLE;
}

static weight *new_store(cost_net *net, int64_t entries) {
    VECTOR_PUSH(net->l->rt, net->stores, RT_ZEROED(net->l->rt, weight, entries));
    return net->stores.at[net->stores.size - 1];
}

static void allocate_tables(cost_net *net) {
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

void net_link(cost_net *net) {
    int32_t *first = net->first_link;
    const int32_t count = 2 * (int32_t)net->tables.size;
    net->links = rt_resize(net->l->rt, net->links, (size_t)count, sizeof *net->links);
    for (int32_t i = 0; i < net->size + 2; i++) first[i] = 0;
    for (int32_t link = 0; link < count; link++) first[net->tables.at[link >> 1].ends[link & 1] + 2]++;
    for (int32_t i = 0; i < net->size; i++) first[i + 2] += first[i + 1];
    for (int32_t link = 0; link < count; link++)
        net->links[first[net->tables.at[link >> 1].ends[link & 1] + 1]++] = link;
    rt_tick(net->l->rt, count);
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

/* Gives every row, column and group a minimum of 0. A table that is a sum of a row and a column goes. */
static void normalise(cost_net *net) {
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

/* The first pass over the couplings lists the tables, and the second, with `position`, fills them. */
static void read_couplings(cost_net *net, const int32_t *position) {
    const hot_form *f = net->l->f;
    const partition *p = net->l->p;
    forget_tables(net);
    for (int32_t i = 0, t = 0; i < p->count; i++) {
        for (; position && (size_t)t < net->tables.size && net->tables.at[t].ends[0] == i; t++)
            net->scratch[net->tables.at[t].ends[1]] = t;
        for (int32_t k = p->first[i]; k < p->first[i + 1]; k++) {
            const int32_t u = p->members[k];
            FOR_COUPLINGS(e, f, u) {
                const int32_t v = f->place[e->node], j = p->group_of[v];
                if (j <= i) continue;
                const int32_t table = table_between(net, i, j);
                if (!position) continue;
                const table_view view = view_of(net, 2 * table);
                *entry_at(&view, position[u], position[v]) = form_coupling(f, u, e);
            }
            rt_tick(net->l->rt, form_degree(f, u));
        }
    }
}

cost_net *net_of_groups(labelling *l, int64_t most_entries) {
    const partition *p = l->p;
    cost_net *net = net_new(l, p->count, l->f->size + p->count);
    int32_t *position = RT_NEW(l->rt, int32_t, l->f->size);
    for (int32_t i = 0; i < p->count; i++) {
        open_group(net, i);
        for (int32_t k = p->first[i]; k < p->first[i + 1]; k++) {
            position[p->members[k]] = k - p->first[i];
            append_label(net, p->members[k], l->f->linear[p->members[k]]);
        }
        append_label(net, none_of(l, i), W_ZERO);
    }
    read_couplings(net, NULL);
    if (net->num_entries <= most_entries) {
        allocate_tables(net);
        read_couplings(net, position);
        normalise(net);
    } else {
        net_free(net);
        net = NULL;
    }
    rt_free(l->rt, position);
    return net;
}

/* A copy in the making. The labels that group i of the source keeps are listed from kept[start[i]]. */
typedef struct compaction {
    cost_net *from, *to;
    int32_t *index; /* by group of the source: its position in the copy, or ABSORBED */
    int32_t *kept, *start;
} compaction;

/* Adds a table of the source to the copy: to its bound, to the costs of one group, or to a table. */
static void copy_table(compaction *c, int32_t i, const table_view *t, const int32_t *own,
                       const int32_t *other) {
    cost_net *to = c->to;
    const int32_t a = c->index[i], b = c->index[t->other];
    const int32_t rows = a == ABSORBED ? 1 : num_labels(to, a),
                  columns = b == ABSORBED ? 1 : num_labels(to, b);
    weight *target = a != ABSORBED && b != ABSORBED ? to->tables.at[to->scratch[b]].entries
                     : a != ABSORBED                ? to->cost + to->first[a]
                     : b != ABSORBED                ? to->cost + to->first[b]
                                                    : &to->bound;
    for (int32_t r = 0; r < rows; r++) {
        const weight *row = entry_at(t, own[r], 0);
        for (int32_t s = 0; s < columns; s++, target++) *target = w_add(*target, row[other[s]]);
    }
    rt_tick(to->l->rt, 4 + (int64_t)rows * columns / 2);
}

static void copy_group(compaction *c, int32_t i, int32_t *next) {
    const cost_net *from = c->from;
    const int32_t first = from->first[i];
    int32_t *kept = c->kept + (c->start[i] = *next), count = 0;
    for (int32_t r = 0; r < num_labels(from, i); r++)
        if (!from->dropped[first + r]) kept[count++] = r;
    *next += count;
    c->index[i] = count > 1 ? c->to->size : ABSORBED;
    if (count == 1) {
        from->l->trial[from->group[i]] = from->label[first + *kept];
        c->to->bound = w_add(c->to->bound, from->cost[first + *kept]);
        return;
    }
    open_group(c->to, from->group[i]);
    for (int32_t k = 0; k < count; k++)
        append_label(c->to, from->label[first + kept[k]], from->cost[first + kept[k]]);
}

static void copy_tables(compaction *c, const int32_t *members, int32_t count, bool only_list) {
    cost_net *from = c->from, *to = c->to;
    forget_tables(to);
    for (int32_t k = 0, t = 0; k < count; k++) {
        const int32_t i = members ? members[k] : k;
        if (from->gone[i]) continue;
        for (; !only_list && (size_t)t < to->tables.size && to->tables.at[t].ends[0] == c->index[i]; t++)
            to->scratch[to->tables.at[t].ends[1]] = t;
        FOR_LINKS(link, from, i) {
            if (*link & 1) continue;
            const table_view view = view_of(from, *link);
            const int32_t j = view.other;
            if (from->gone[j]) continue;
            if (!only_list) copy_table(c, i, &view, c->kept + c->start[i], c->kept + c->start[j]);
            else if (c->index[i] != ABSORBED && c->index[j] != ABSORBED)
                table_between(to, c->index[i], c->index[j]);
        }
    }
}

cost_net *net_compact(cost_net *net, const int32_t *members, int32_t count) {
    int32_t labels = 0, next = 0;
    if (!members) count = net->size;
    for (int32_t k = 0; k < count; k++) labels += num_labels(net, members ? members[k] : k);
    compaction c = {net, net_new(net->l, count, labels), net->scratch, RT_NEW(net->l->rt, int32_t, labels),
                    net->scratch + net->size};
    c.to->is_probe = net->is_probe;
    for (int32_t k = 0; k < count; k++)
        if (!net->gone[members ? members[k] : k]) copy_group(&c, members ? members[k] : k, &next);
    copy_tables(&c, members, count, true);
    allocate_tables(c.to);
    copy_tables(&c, members, count, false);
    normalise(c.to);
    rt_free(net->l->rt, c.kept);
    return c.to;
}

void net_shrink(cost_net **net) {
    cost_net *smaller = net_compact(*net, NULL, 0);
    smaller->bound = w_add(smaller->bound, (*net)->bound);
    net_free(*net);
    *net = smaller;
}

void net_drop(cost_net *net, int32_t i, int32_t r) {
    net->dropped[net->first[i] + r] = true;
    net->num_changes++;
    if (net->is_probe) return;
    net->l->alive[net->label[net->first[i] + r]] = false;
    net->l->num_alive[net->group[i]]--;
}
