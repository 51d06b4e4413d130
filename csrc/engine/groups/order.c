/* Greedy: next is the group that joins the fewest new pairs, and of those the one with the smallest table. */
#include "engine/groups/order.h"

enum { TOO_WIDE = -1, SIZE_BITS = 32, HUB = 64 };

typedef struct keyed_group {
    int64_t key;
    int32_t group;
} keyed_group;

typedef struct group_queue {
    group_order o;
    int64_t largest;
    int64_t *key;
    VECTOR(keyed_group) heap; /* an item is stale unless it has its group's key */
    int32_t *marks, stamp;
    int32_t *touched; /* the last turn at which a group's key was renewed */
} group_queue;

static void queue_push(group_queue *q, keyed_group item) {
    VECTOR_PUSH(q->o.net->l->rt, q->heap, item);
    keyed_group *heap = q->heap.at;
    size_t k = q->heap.size - 1;
    for (; k && item.key < heap[(k - 1) / 2].key; k = (k - 1) / 2) heap[k] = heap[(k - 1) / 2];
    heap[k] = item;
}

static keyed_group queue_pop(group_queue *q) {
    keyed_group *heap = q->heap.at;
    const keyed_group top = heap[0], last = heap[--q->heap.size];
    size_t k = 0;
    for (size_t child; (child = 2 * k + 1) < q->heap.size; k = child) {
        child += child + 1 < q->heap.size && heap[child + 1].key < heap[child].key;
        if (last.key <= heap[child].key) break;
        heap[k] = heap[child];
    }
    heap[k] = last;
    return top;
}

static void stamp_scope(group_queue *q, int32_t i) {
    if (++q->stamp == INT32_MAX)
        for (int32_t k = 0; k < q->o.net->size; k++) q->marks[k] = 0, q->stamp = 1;
    for (size_t k = 0; k < q->o.scopes[i].size; k++) q->marks[q->o.scopes[i].at[k]] = q->stamp;
}

static void renew_key(group_queue *q, int32_t i) {
    if (q->touched[i] > (int32_t)q->o.groups.size) return;
    q->touched[i] = (int32_t)q->o.groups.size + 1;
    const int_vector scope = q->o.scopes[i];
    const int64_t size = joint_size(&q->o, i, q->largest), old = q->key[i];
    int64_t missing = (int64_t)(scope.size * scope.size - scope.size), work = 8;
    q->key[i] = TOO_WIDE;
    if (size <= q->largest) {
        stamp_scope(q, i);
        for (size_t k = 0; k < scope.size; k++) {
            const int_vector around = q->o.scopes[scope.at[k]];
            if (around.size > HUB) continue; /* too dear to read for a mere key */
            for (size_t n = 0; n < around.size; n++) missing -= q->marks[around.at[n]] == q->stamp;
            work += (int64_t)around.size / 2;
        }
        q->key[i] = missing << SIZE_BITS | size;
        if (q->key[i] != old) queue_push(q, (keyed_group){q->key[i], i});
    }
    rt_tick(q->o.net->l->rt, work);
}

static void order_next(group_queue *q, int32_t i) {
    runtime *rt = q->o.net->l->rt;
    const int_vector scope = q->o.scopes[i];
    const bool joins_pairs = q->key[i] >> SIZE_BITS;
    q->o.turn[i] = (int32_t)q->o.groups.size;
    q->key[i] = TOO_WIDE;
    VECTOR_PUSH(rt, q->o.groups, i);
    for (size_t k = 0; k < scope.size; k++) {
        int_vector *around = &q->o.scopes[scope.at[k]];
        size_t place = 0;
        while (around->at[place] != i) place++;
        around->at[place] = around->at[--around->size];
        stamp_scope(q, scope.at[k]);
        for (size_t n = 0; n < scope.size; n++)
            if (n != k && q->marks[scope.at[n]] != q->stamp) VECTOR_PUSH(rt, *around, scope.at[n]);
        rt_tick(rt, 4 + (int64_t)(scope.size + around->size));
    }
    for (size_t k = 0; k < scope.size; k++) {
        const int_vector around = q->o.scopes[scope.at[k]];
        renew_key(q, scope.at[k]);
        for (size_t n = 0; joins_pairs && around.size <= HUB && n < around.size; n++)
            renew_key(q, around.at[n]);
    }
}

group_order order_groups(cost_net *net, int64_t largest) {
    runtime *rt = net->l->rt;
    const int32_t size = net->size;
    group_queue q = {.o = {net, {0}, RT_NEW(rt, int32_t, size), RT_ZEROED(rt, int_vector, size)},
                     .largest = largest,
                     .key = RT_NEW(rt, int64_t, size),
                     .marks = RT_ZEROED(rt, int32_t, size),
                     .touched = RT_ZEROED(rt, int32_t, size)};
    for (int32_t i = 0; i < size; i++) {
        q.o.turn[i] = UNORDERED, q.key[i] = TOO_WIDE;
        FOR_LINKS(link, net, i) VECTOR_PUSH(rt, q.o.scopes[i], view_of(net, *link).other);
    }
    rt_tick(rt, 20 * (int64_t)size + 4 * (int64_t)net->tables.size);
    for (int32_t i = 0; i < size; i++) renew_key(&q, i);
    while (q.heap.size && !out_of_work(net->l->r)) {
        const keyed_group next = queue_pop(&q);
        if (next.key == q.key[next.group]) order_next(&q, next.group);
    }
    void *blocks[] = {q.key, q.heap.at, q.marks, q.touched};
    RT_FREE_ALL(rt, blocks);
    return q.o;
}

void group_order_free(group_order *o) {
    for (int32_t i = 0; i < o->net->size; i++) rt_free(o->net->l->rt, o->scopes[i].at);
    void *blocks[] = {o->groups.at, o->turn, o->scopes};
    RT_FREE_ALL(o->net->l->rt, blocks);
}
