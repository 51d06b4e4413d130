/* Bucket elimination. In a greedy order, each group hands its minimum, a table over the groups around it (its
 * scope), to the first of those to follow. A subtree of that order whose root has a scope of at most two
 * leaves a table that the network can hold, so it is minimised out. */
#include "engine/groups/eliminate.h"

#include "engine/groups/ledger.h"

enum { LARGEST_BUCKET = STRESSED ? 64 : 1 << 22, MOST_WIDE_VALUES = 1 << 22, UNORDERED = INT32_MAX };

typedef struct group_bucket {
    int_vector scope; /* its neighbours, with those that earlier buckets gave it */
    int32_t turn, parent, num_factors;
    int64_t steps, wide_values; /* of its subtree */
    bool chosen, queued;
    VECTOR(cost_factor *) inherited;
} group_bucket;

typedef struct group_order {
    cost_net *net;
    group_bucket *buckets;
    int_vector order, queue;
} group_order;

/* The entries of the table over a group and its scope, or some number above `most`. */
static int64_t joint_size(const group_order *o, int32_t i, int64_t most) {
    const int_vector scope = o->buckets[i].scope;
    int64_t size = num_labels(o->net, i);
    for (size_t k = 0; k < scope.size && size <= most; k++) size *= num_labels(o->net, scope.at[k]);
    return size;
}

static void enqueue_group(group_order *o, int32_t i) {
    if (o->buckets[i].queued || o->buckets[i].turn != UNORDERED) return;
    o->buckets[i].queued = true;
    VECTOR_PUSH(o->net->l->rt, o->queue, i);
}

/* Takes i out of the graph, and joins its neighbours to each other. */
static void order_next(group_order *o, int32_t i) {
    runtime *rt = o->net->l->rt;
    const int_vector scope = o->buckets[i].scope;
    int32_t *mark = o->net->scratch;
    o->buckets[i].turn = (int32_t)o->order.size;
    VECTOR_PUSH(rt, o->order, i);
    for (size_t k = 0; k < scope.size; k++) {
        const int32_t j = scope.at[k];
        int_vector *around = &o->buckets[j].scope;
        size_t kept = 0;
        for (size_t n = 0; n < scope.size; n++) mark[scope.at[n]] = n == k;
        for (size_t n = 0; n < around->size; n++)
            if (around->at[n] != i) mark[around->at[kept++] = around->at[n]] = true;
        around->size = kept;
        for (size_t n = 0; n < scope.size; n++)
            if (!mark[scope.at[n]]) VECTOR_PUSH(rt, *around, scope.at[n]);
        enqueue_group(o, j);
        rt_tick(rt, 4 + (int64_t)(scope.size + around->size));
    }
}

/* Smallest table first, to within a factor of two. */
static void find_order(group_order *o, int64_t largest) {
    const cost_net *net = o->net;
    for (int32_t i = 0; i < net->size; i++) {
        o->buckets[i].turn = UNORDERED;
        o->buckets[i].num_factors = 1 + net->first_link[i + 1] - net->first_link[i];
        FOR_LINKS(link, net, i) VECTOR_PUSH(net->l->rt, o->buckets[i].scope, view_of(net, *link).other);
    }
    rt_tick(net->l->rt, 20 * (int64_t)net->size + 4 * (int64_t)net->tables.size);
    for (int64_t size = 4; size <= largest && !out_of_work(net->l->r); size *= 2) {
        for (int32_t i = 0; i < net->size; i++) enqueue_group(o, i);
        for (size_t k = 0; k < o->queue.size; k++) {
            o->buckets[o->queue.at[k]].queued = false;
            if (joint_size(o, o->queue.at[k], size) <= size) order_next(o, o->queue.at[k]);
        }
        rt_tick(net->l->rt, 4 * (int64_t)o->queue.size);
        o->queue.size = 0;
    }
}

static void choose_subtrees(group_order *o, int64_t most_steps) {
    ledger *book = o->net->l->ledger;
    for (size_t k = 0; k < o->order.size; k++) {
        const int32_t i = o->order.at[k];
        group_bucket *b = &o->buckets[i];
        const int64_t joint = joint_size(o, i, LARGEST_BUCKET);
        b->steps += joint * b->num_factors;
        if (b->scope.size > 2) b->wide_values += joint / num_labels(o->net, i);
        b->parent = i;
        for (size_t n = 0; n < b->scope.size; n++)
            if (!n || o->buckets[b->scope.at[n]].turn < o->buckets[b->parent].turn)
                b->parent = b->scope.at[n];
        if (b->parent == i) continue;
        group_bucket *parent = &o->buckets[b->parent];
        parent->steps += b->steps, parent->wide_values += b->wide_values, parent->num_factors++;
    }
    for (size_t k = o->order.size; k--;) {
        group_bucket *b = &o->buckets[o->order.at[k]];
        if ((b->chosen = o->buckets[b->parent].chosen)) continue;
        if (b->scope.size > 2 || b->steps > most_steps ||
            book->wide_values + b->wide_values > MOST_WIDE_VALUES)
            continue;
        b->chosen = true;
        most_steps -= b->steps;
        book->wide_values += b->wide_values;
    }
}

static size_t stride_along(const cost_factor *factor, int32_t place) {
    for (int32_t k = 0; k < factor->arity; k++)
        if (factor->axes[k].place == place) return factor->axes[k].stride;
    return 0;
}

/* Fills `result` with the minimum over group i of the sum of the factors. */
static void minimise_factors(const cost_net *net, int32_t i, cost_factor **factors, size_t count,
                             cost_factor *result) {
    runtime *rt = net->l->rt;
    const size_t arity = (size_t)result->arity, labels = (size_t)num_labels(net, i);
    /* For each factor: where it is read, its stride along i, and that along each axis of the result. */
    size_t *offsets = RT_ZEROED(rt, size_t, (arity + 2) * count + arity), *own = offsets + count;
    size_t *strides = own + count, *digits = strides + arity * count;
    weight *sums = RT_NEW(rt, weight, labels);
    for (size_t f = 0; f < count; f++) {
        own[f] = stride_along(factors[f], i);
        for (size_t k = 0; k < arity; k++)
            strides[k * count + f] = stride_along(factors[f], result->axes[k].place);
    }
    for (size_t cell = 0; cell < result->num_values; cell++) {
        for (size_t r = 0; r < labels; r++) sums[r] = factors[0]->values[r];
        for (size_t f = 1; f < count; f++) {
            const weight *line = factors[f]->values + offsets[f];
            for (size_t r = 0; r < labels; r++) sums[r] = w_add(sums[r], line[r * own[f]]);
        }
        weight least = sums[0];
        for (size_t r = 1; r < labels; r++) least = w_min(least, sums[r]);
        result->values[cell] = least;
        for (size_t k = arity; k--;) {
            const size_t size = (size_t)result->axes[k].size, *stride = strides + k * count;
            const bool carries = ++digits[k] == size;
            for (size_t f = 1; f < count; f++) offsets[f] += stride[f] - (carries ? size * stride[f] : 0);
            if (!carries) break;
            digits[k] = 0;
        }
        rt_tick(rt, (int64_t)(count * (labels + 2) / 2));
    }
    rt_free(rt, offsets);
    rt_free(rt, sums);
}

static void empty_bucket(group_order *o, int32_t i) {
    cost_net *net = o->net;
    labelling *l = net->l;
    group_bucket *b = &o->buckets[i];
    int32_t *scope = b->scope.at;
    const size_t start = l->ledger->factors.size;
    ledger_open_page(net, i);
    for (size_t k = 0; k < b->inherited.size; k++) VECTOR_PUSH(l->rt, l->ledger->factors, b->inherited.at[k]);
    if (b->scope.size == 2 && scope[0] > scope[1]) {
        const int32_t lower = scope[1];
        scope[1] = scope[0], scope[0] = lower;
    }
    cost_factor *result = factor_new(net, scope, (int32_t)b->scope.size);
    minimise_factors(net, i, l->ledger->factors.at + start, l->ledger->factors.size - start, result);
    count_step(l, DP_GROUP_ELIMINATION, 1);
    if (b->parent != i && o->buckets[b->parent].chosen) {
        VECTOR_PUSH(l->rt, o->buckets[b->parent].inherited, result);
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
    group_order o = {.net = net, .buckets = RT_ZEROED(rt, group_bucket, net->size)};
    find_order(&o, most_steps < LARGEST_BUCKET ? most_steps : LARGEST_BUCKET);
    choose_subtrees(&o, most_steps);
    for (size_t k = 0; k < o.order.size; k++)
        if (o.buckets[o.order.at[k]].chosen) empty_bucket(&o, o.order.at[k]);
    net_link(net);
    for (int32_t i = 0; i < net->size; i++) {
        rt_free(rt, o.buckets[i].scope.at);
        rt_free(rt, o.buckets[i].inherited.at);
    }
    void *blocks[] = {o.buckets, o.order.at, o.queue.at};
    RT_FREE_ALL(rt, blocks);
}
