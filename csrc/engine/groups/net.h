/* The groups as a network of costs: a state takes one label of each group, and its energy is
 *
 *     bound + the cost of each label + an entry of each table.
 *
 * No cost or entry is ever negative, so `bound` is a lower bound. It starts at most 11 times the component's
 * sum of magnitudes below zero and only rises, so the terms of a state sum to at most 12 times that sum.
 *
 * Steps only mark labels as dropped and groups as gone; net_compact then makes the smaller network. Within a
 * network, groups and labels go by their positions. */
#ifndef DP_GROUPS_NET_H
#define DP_GROUPS_NET_H

#include "engine/groups/labels.h"

typedef struct pair_table {
    int32_t ends[2]; /* the groups of its rows and of its columns; the first is the lower */
    weight *entries;
} pair_table;

typedef struct cost_net {
    labelling *l;
    bool is_probe; /* a copy under an assumption: what it drops stays alive */
    weight bound;
    int32_t size, widest;
    int32_t *group, *first; /* group i has the labels from first[i] up to first[i + 1] */
    uint8_t *gone;          /* minimised out, and its tables with it */
    int32_t *label;
    weight *cost;
    uint8_t *dropped;
    int32_t num_changes;
    int64_t num_entries;
    VECTOR(pair_table) tables;
    VECTOR(weight *) stores;
    int32_t *first_link, *links; /* a link is 2 * table + the end that is this group */
    int32_t *scratch;            /* two for each group */
} cost_net;

/* A table as one of its groups sees it. */
typedef struct table_view {
    weight *entries;
    int32_t other, other_first, other_size;
    size_t own_stride, other_stride;
} table_view;

static inline int32_t num_labels(const cost_net *net, int32_t i) { return net->first[i + 1] - net->first[i]; }

static inline table_view view_of(const cost_net *net, int32_t link) {
    const pair_table *t = &net->tables.at[link >> 1];
    const int32_t other = t->ends[!(link & 1)];
    const size_t columns = (size_t)num_labels(net, t->ends[1]);
    return (table_view){t->entries,
                        other,
                        net->first[other],
                        num_labels(net, other),
                        link & 1 ? 1 : columns,
                        link & 1 ? columns : 1};
}

static inline weight *entry_at(const table_view *t, int32_t own, int32_t other) {
    return t->entries + (size_t)own * t->own_stride + (size_t)other * t->other_stride;
}

#define FOR_LINKS(link, net, i)                                                                              \
    for (const int32_t *link = (net)->links + (net)->first_link[i],                                          \
                       *link##_end = (net)->links + (net)->first_link[(i) + 1];                              \
         link < link##_end; link++)

/* The network of the whole component, or NULL if its tables would have more entries than allowed. */
INTERNAL cost_net *net_of_groups(labelling *l, int64_t most_entries);
INTERNAL void net_free(cost_net *net);
INTERNAL void net_link(cost_net *net);
/* Drops the label at position r of group i. */
INTERNAL void net_drop(cost_net *net, int32_t i, int32_t r);

#endif
