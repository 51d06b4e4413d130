/* Copies what is left of a network into a smaller one. */
#include "engine/groups/compact.h"

#include "engine/groups/builder.h"

enum { ABSORBED = -1 };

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
