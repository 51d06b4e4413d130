/* Bucket elimination. In a greedy order, each group hands its minimum, a table over its scope, to the first
 * of that scope to follow. A subtree whose root has a scope of at most two leaves a table that the network
 * can hold, so it is minimised out. */
#include "engine/groups/eliminate.h"

#include "engine/groups/builder.h"
#include "engine/groups/ledger.h"
#include "engine/groups/order.h"

/* Tables over more than two groups stay in the ledger, and this bounds their entries together. */
enum { MOST_WIDE_VALUES = STRESSED ? 32 : 1 << 23, LARGEST_BUCKET = 4 * MOST_WIDE_VALUES };

typedef struct group_bucket {
    int32_t parent;             /* itself, for a root */
    int64_t steps, wide_values; /* of its subtree */
    int32_t num_children;
    bool chosen;
    VECTOR(cost_factor *) inherited;
} group_bucket;

static void choose_subtrees(const group_order *o, group_bucket *buckets, int64_t most_steps) {
    ledger *book = o->net->l->ledger;
    for (size_t k = 0; k < o->groups.size; k++) {
        const int32_t i = o->groups.at[k];
        const int_vector scope = o->scopes[i];
        const int64_t joint = joint_size(o, i, LARGEST_BUCKET);
        group_bucket *b = &buckets[i];
        const int64_t factors = b->num_children + o->net->first_link[i + 1] - o->net->first_link[i];
        b->steps += joint * (3 + factors / 3);
        if (scope.size > 2) b->wide_values += joint / num_labels(o->net, i);
        b->parent = i;
        for (size_t n = 0; n < scope.size; n++)
            if (!n || o->turn[scope.at[n]] < o->turn[b->parent]) b->parent = scope.at[n];
        if (b->parent == i) continue;
        group_bucket *parent = &buckets[b->parent];
        parent->steps += b->steps, parent->wide_values += b->wide_values, parent->num_children++;
    }
    for (size_t k = o->groups.size; k--;) {
        group_bucket *b = &buckets[o->groups.at[k]];
        if ((b->chosen = buckets[b->parent].chosen) || o->scopes[o->groups.at[k]].size > 2) continue;
        if (b->steps > most_steps || book->wide_values + b->wide_values > MOST_WIDE_VALUES) continue;
        b->chosen = true;
        most_steps -= b->steps;
        book->wide_values += b->wide_values;
    }
}

/* A factor is added in as soon as its last axis has a value, so most are not read in the innermost loop. */
typedef struct factor_reader {
    const weight *at;
    size_t own_stride;
    int32_t last_axis; /* of the result; -1 if it has none of them */
} factor_reader;

typedef struct minimising {
    runtime *rt;
    const cost_factor *result;
    weight *next; /* the entry of the result to write */
    size_t labels, count;
    factor_reader *readers;
    size_t *strides; /* for each axis of the result, of each factor */
} minimising;

static size_t stride_along(const cost_factor *factor, int32_t place) {
    for (int32_t k = 0; k < factor->arity; k++)
        if (factor->axes[k].place == place) return factor->axes[k].stride;
    return 0;
}

/* `sums` holds the factors of the axes before `axis`, and has room behind it. The readers from `first` on are
 * those of this axis and the later ones. */
static void minimise_along(minimising *m, int32_t axis, size_t first, weight *sums) {
    const size_t labels = m->labels, size = axis < 0 ? 1 : (size_t)m->result->axes[axis].size;
    const size_t *strides = m->strides + (size_t)(axis + 1) * m->count;
    weight *next = sums + labels;
    size_t end = first;
    while (end < m->count && m->readers[end].last_axis == axis) end++;
    for (size_t s = 0; s < size && !m->rt->out_of_time; s++) {
        const weight *so_far = sums;
        for (size_t f = first; f < end; f++, so_far = next) {
            const weight *line = m->readers[f].at + s * strides[f];
            const size_t stride = m->readers[f].own_stride;
            for (size_t r = 0; r < labels; r++) next[r] = w_add(so_far[r], line[r * stride]);
        }
        if (axis + 1 == m->result->arity) {
            weight least = so_far[0];
            for (size_t r = 1; r < labels; r++) least = w_min(least, so_far[r]);
            *m->next++ = least;
            continue;
        }
        for (size_t f = end; f < m->count; f++) m->readers[f].at += s * strides[f];
        minimise_along(m, axis + 1, end, end > first ? next : sums);
        for (size_t f = end; f < m->count; f++) m->readers[f].at -= s * strides[f];
    }
    rt_tick(m->rt, (int64_t)(size * (labels + 2) * (end - first + 1) / 3));
}

/* Fills `result` with the minimum over group i of the sum of the factors. */
static void minimise_factors(const cost_net *net, int32_t i, cost_factor **factors, size_t count,
                             cost_factor *result) {
    runtime *rt = net->l->rt;
    const size_t labels = (size_t)num_labels(net, i), arity = (size_t)result->arity;
    minimising m = {rt,
                    result,
                    result->values,
                    labels,
                    0,
                    RT_NEW(rt, factor_reader, count),
                    RT_ZEROED(rt, size_t, (arity + 1) * count)};
    for (int32_t axis = -1; axis < result->arity; axis++) {
        for (size_t f = 0; f < count; f++) {
            int32_t last = result->arity - 1;
            while (last >= 0 && !stride_along(factors[f], result->axes[last].place)) last--;
            if (last != axis) continue;
            for (size_t k = 0; k < arity; k++)
                m.strides[(k + 1) * count + m.count] = stride_along(factors[f], result->axes[k].place);
            m.readers[m.count++] = (factor_reader){factors[f]->values, stride_along(factors[f], i), last};
        }
    }
    weight *sums = RT_ZEROED(rt, weight, (arity + 2) * labels);
    minimise_along(&m, -1, 0, sums);
    void *blocks[] = {m.readers, m.strides, sums};
    RT_FREE_ALL(rt, blocks);
}

/* A table of the network has its lower group first. A wider one has the next to go last, where it is read
 * fastest. */
static void sort_scope(const group_order *o, int_vector scope) {
    for (size_t k = 1; k < scope.size; k++) {
        const int32_t j = scope.at[k];
        size_t n = k;
        for (; n && (scope.size == 2 ? j < scope.at[n - 1] : o->turn[j] > o->turn[scope.at[n - 1]]); n--)
            scope.at[n] = scope.at[n - 1];
        scope.at[n] = j;
    }
}

static void empty_bucket(const group_order *o, group_bucket *buckets, int32_t i) {
    cost_net *net = o->net;
    labelling *l = net->l;
    const group_bucket *b = &buckets[i];
    const int32_t *scope = o->scopes[i].at;
    const size_t start = l->ledger->factors.size;
    ledger_open_page(net, i);
    for (size_t k = 0; k < b->inherited.size; k++) VECTOR_PUSH(l->rt, l->ledger->factors, b->inherited.at[k]);
    sort_scope(o, o->scopes[i]);
    cost_factor *result = factor_new(net, scope, (int32_t)o->scopes[i].size);
    minimise_factors(net, i, l->ledger->factors.at + start, l->ledger->factors.size - start, result);
    if (l->rt->out_of_time) return;
    count_step(l, DP_GROUP_ELIMINATION, 1);
    if (b->parent != i && buckets[b->parent].chosen) {
        VECTOR_PUSH(l->rt, buckets[b->parent].inherited, result);
        return;
    }
    weight *target = result->arity == 2   ? net_add_table(net, scope[0], scope[1])
                     : result->arity == 1 ? net->cost + net->first[scope[0]]
                                          : &net->bound;
    for (size_t k = 0; k < result->num_values; k++) target[k] = w_add(target[k], result->values[k]);
    factor_free(l->rt, result);
}

void eliminate_groups(cost_net *net, int64_t most_steps) {
    runtime *rt = net->l->rt;
    group_order o = order_groups(net, most_steps / 3 < LARGEST_BUCKET ? most_steps / 3 : LARGEST_BUCKET);
    group_bucket *buckets = RT_ZEROED(rt, group_bucket, net->size);
    choose_subtrees(&o, buckets, most_steps);
    for (size_t k = 0; k < o.groups.size && !rt->out_of_time; k++)
        if (buckets[o.groups.at[k]].chosen) empty_bucket(&o, buckets, o.groups.at[k]);
    net_link(net);
    for (int32_t i = 0; i < net->size; i++) rt_free(rt, buckets[i].inherited.at);
    rt_free(rt, buckets);
    group_order_free(&o);
}
