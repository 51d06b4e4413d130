#include "engine/groups/net.h"

#include "engine/groups/builder.h"

void net_free(cost_net *net) {
    for (size_t i = 0; i < net->stores.size; i++) rt_free(net->l->rt, net->stores.at[i]);
    void *blocks[] = {net->group, net->first,   net->gone,      net->scratch,   net->first_link, net->label,
                      net->cost,  net->dropped, net->tables.at, net->stores.at, net->links,      net};
    RT_FREE_ALL(net->l->rt, blocks);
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

void net_drop(cost_net *net, int32_t i, int32_t r) {
    net->dropped[net->first[i] + r] = true;
    net->num_changes++;
    if (net->is_probe) return;
    net->l->alive[net->label[net->first[i] + r]] = false;
    net->l->num_alive[net->group[i]]--;
}
