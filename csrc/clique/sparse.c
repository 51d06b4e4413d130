#include "clique/sparse.h"

#define FOR_NEIGHBOURS(i, g, v) for (int64_t i = (g)->starts[v]; i < (g)->starts[(v) + 1]; i++)
#define FOR_LATER(i, g, rank)                                                                                \
    for (int64_t i = (g)->later_starts[rank]; i < (g)->later_starts[(rank) + 1]; i++)

/* A vertex in the doubly linked list of its degree. */
typedef struct entry {
    int32_t previous, next, degree;
} entry;

static void enlist(entry *entries, int32_t *heads, int32_t v) {
    entry *e = &entries[v];
    e->previous = -1;
    e->next = heads[e->degree];
    if (e->next >= 0) entries[e->next].previous = v;
    heads[e->degree] = v;
}

static void unlist(entry *entries, int32_t *heads, int32_t v) {
    const entry *e = &entries[v];
    if (e->next >= 0) entries[e->next].previous = e->previous;
    *(e->previous >= 0 ? &entries[e->previous].next : &heads[e->degree]) = e->next;
}

static int32_t checked_degree(const sparse *g, int32_t v) {
    int64_t degree = 0;
    FOR_NEIGHBOURS(i, g, v) {
        if (g->neighbours[i] < 0 || g->neighbours[i] >= g->size) rt_fail(g->rt, DP_INVALID);
        degree += g->neighbours[i] != v;
    }
    if (degree >= g->size) rt_fail(g->rt, DP_INVALID);
    rt_tick(g->rt, degree + 1);
    return (int32_t)degree;
}

/* Removes a vertex of lowest degree until none is left, noting the neighbours that each still had. */
static void order_by_degree(sparse *g) {
    entry *entries = RT_NEW(g->rt, entry, g->size);
    int32_t *heads = RT_NEW(g->rt, int32_t, g->size);
    for (int32_t v = 0; v < g->size; v++) heads[v] = -1;
    for (int32_t v = g->size - 1; v >= 0; v--) {
        entries[v].degree = checked_degree(g, v);
        enlist(entries, heads, v);
    }
    int64_t count = 0;
    for (int32_t rank = 0, lowest = 0; rank < g->size; rank++) {
        while (heads[lowest] < 0) lowest++;
        int32_t v = heads[lowest];
        unlist(entries, heads, v);
        entries[v].degree = -1;
        g->order[rank] = v;
        g->rank[v] = rank;
        FOR_NEIGHBOURS(i, g, v) {
            int32_t u = g->neighbours[i];
            if (entries[u].degree < 0) continue;
            if (!entries[u].degree || count == g->starts[g->size] / 2) rt_fail(g->rt, DP_INVALID);
            unlist(entries, heads, u);
            entries[u].degree--;
            enlist(entries, heads, u);
            if (entries[u].degree < lowest) lowest = entries[u].degree;
            g->later[count++] = u;
        }
        g->later_starts[rank + 1] = count;
        if (sparse_later_degree(g, rank) > g->degeneracy) g->degeneracy = sparse_later_degree(g, rank);
        rt_tick(g->rt, g->starts[v + 1] - g->starts[v] + 1);
    }
    for (int64_t i = 0; i < count; i++) g->later[i] = g->rank[g->later[i]];
    rt_free(g->rt, entries);
    rt_free(g->rt, heads);
}

/* Colours greedily from the last rank down. A clique holds at most one later neighbour of each colour. */
static void bound_by_colours(sparse *g) {
    int32_t *colour = RT_NEW(g->rt, int32_t, g->size);
    vertex_weight *heaviest = RT_ZEROED(g->rt, vertex_weight, g->degeneracy + 1);
    for (int32_t rank = g->size - 1; rank >= 0; rank--) {
        FOR_LATER(i, g, rank) {
            vertex_weight *top = &heaviest[colour[g->later[i]]];
            *top = weight_max(*top, sparse_weight(g, g->order[g->later[i]]));
        }
        for (colour[rank] = 0; !weight_is_zero(heaviest[colour[rank]]);) colour[rank]++;
        g->bound[rank] = sparse_weight(g, g->order[rank]);
        FOR_LATER(i, g, rank) {
            g->bound[rank] = weight_add(g->bound[rank], heaviest[colour[g->later[i]]]);
            heaviest[colour[g->later[i]]] = weight_of(0);
        }
        rt_tick(g->rt, sparse_later_degree(g, rank) + 1);
    }
    for (int32_t rank = 0; rank < g->size; rank++)
        g->bound_up_to[rank] = rank ? weight_max(g->bound_up_to[rank - 1], g->bound[rank]) : g->bound[0];
    rt_free(g->rt, colour);
    rt_free(g->rt, heaviest);
}

void sparse_init(sparse *g, runtime *rt, const dp_split_problem *problem) {
    int32_t size = problem->num_vertices;
    *g = (sparse){.rt = rt,
                  .size = size,
                  .starts = problem->starts,
                  .neighbours = problem->neighbours,
                  .weights = problem->weights};
    g->order = RT_NEW(rt, int32_t, size);
    g->rank = RT_NEW(rt, int32_t, size);
    g->later_starts = RT_ZEROED(rt, int64_t, (size_t)size + 1);
    g->later = RT_NEW(rt, int32_t, g->starts[size] / 2);
    g->bound = RT_NEW(rt, vertex_weight, size);
    g->bound_up_to = RT_NEW(rt, vertex_weight, size);
    g->mark = RT_ZEROED(rt, int32_t, size);
    g->common = RT_NEW(rt, int32_t, size);
    order_by_degree(g);
    bound_by_colours(g);
}

/* Copies the subgraph on the ranks that to->source lists. */
static void copy_ranks(sparse *g, int32_t count, dense *to) {
    const int32_t *ranks = to->source;
    dense_reset(to, count);
    for (int32_t v = 0; v < count; v++) g->mark[ranks[v]] = v + 1;
    for (int32_t v = 0; v < count; v++) {
        to->id[v] = g->order[ranks[v]];
        to->weights[v] = sparse_weight(g, to->id[v]);
        int32_t found = 0;
        FOR_LATER(i, g, ranks[v]) { /* without a branch, which could not be predicted */
            g->common[found] = g->mark[g->later[i]] - 1;
            found += g->common[found] >= 0;
        }
        while (found--) {
            set_add(dense_row(to, v), g->common[found]);
            set_add(dense_row(to, g->common[found]), v);
        }
        rt_tick(g->rt, sparse_later_degree(g, ranks[v]) + 1);
    }
    for (int32_t v = 0; v < count; v++) g->mark[ranks[v]] = 0;
}

void sparse_copy_neighbours(sparse *g, int32_t rank, dense *to) {
    int32_t count = 0;
    FOR_LATER(i, g, rank) to->source[count++] = g->later[i];
    copy_ranks(g, count, to);
}

void sparse_copy_tail(sparse *g, int32_t rank, dense *to) {
    for (int32_t v = 0; v < g->size - rank; v++) to->source[v] = rank + v;
    copy_ranks(g, g->size - rank, to);
}

/* Keeps those of the first `count` entries of g->common that are neighbours of `v`. */
static int32_t keep_neighbours(sparse *g, int32_t v, int32_t count) {
    int32_t kept = 0;
    FOR_NEIGHBOURS(i, g, v) g->mark[g->neighbours[i]] = g->neighbours[i] != v;
    for (int32_t i = 0; i < count; i++)
        if (g->mark[g->common[i]]) g->common[kept++] = g->common[i];
    FOR_NEIGHBOURS(i, g, v) g->mark[g->neighbours[i]] = 0;
    return kept;
}

static bool is_better_addition(const sparse *g, int32_t u, int32_t v) {
    vertex_weight a = sparse_weight(g, u), b = sparse_weight(g, v);
    return weight_less(b, a) || (!weight_less(a, b) && g->rank[u] > g->rank[v]);
}

int32_t sparse_extend(sparse *g, int32_t *clique, int32_t size) {
    int32_t count = 0;
    FOR_NEIGHBOURS(i, g, clique[0])
        if (g->neighbours[i] != clique[0]) g->common[count++] = g->neighbours[i];
    for (int32_t i = 1; i < size && count; i++) count = keep_neighbours(g, clique[i], count);
    while (count) {
        int32_t chosen = g->common[0];
        for (int32_t i = 1; i < count; i++)
            if (is_better_addition(g, g->common[i], chosen)) chosen = g->common[i];
        clique[size++] = chosen;
        count = keep_neighbours(g, chosen, count);
    }
    return size;
}
