/* Finds an elimination order greedily, on the graph alone. */
#include "engine/rules/elimination/order.h"

/* Updating a hub's list at each elimination would be quadratic, so it is frozen: dropped until a thaw. */
enum {
    FROZEN_DEGREE = 96,
    MOST_THAWS = 3,
    FILL_RESOLUTION = 4,
    NUM_SCORES = FILL_RESOLUTION * MAX_WIDTH,
    UNRANKED = -1
};

typedef struct vertex {
    size_t start; /* of its neighbours, in the pool */
    int32_t bucket;
    int16_t score;
    uint8_t degree, room;
    bool frozen, thawing;
} vertex;

typedef struct ordering {
    runtime *rt;
    order_style style;
    vertex *vertices; /* numbered by position among the remaining variables */
    int_vector pool;
    uint8_t *in_scope; /* scratch: one more than the position in the scope at hand */
    int_vector ranked[NUM_SCORES];
    int lowest_score;
} ordering;

static void mark_scope(ordering *o, const int32_t *scope, int size, bool on) {
    for (int i = 0; i < size; i++) o->in_scope[scope[i]] = on ? (uint8_t)(i + 1) : 0;
}

/* The couplings that eliminating v would add, per neighbour. On geometric graphs this gives widths
 * three or four below those of the plain count. */
static int fill_score(ordering *o, const vertex *v) {
    const int32_t *scope = o->pool.at + v->start;
    int missing = v->degree * (v->degree - 1);
    mark_scope(o, scope, v->degree, true);
    for (int i = 0; i < v->degree; i++) {
        const vertex *neighbour = &o->vertices[scope[i]];
        const int32_t *list = o->pool.at + neighbour->start;
        for (int j = 0; j < neighbour->degree; j++) missing -= o->in_scope[list[j]] != 0;
        rt_tick(o->rt, 2 + neighbour->degree / 2);
    }
    mark_scope(o, scope, v->degree, false);
    return missing ? 1 + FILL_RESOLUTION * missing / v->degree : 0;
}

static void rank_vertex(ordering *o, int32_t id) {
    vertex *v = &o->vertices[id];
    int score = UNRANKED;
    if (!v->frozen && v->degree <= o->style.max_width)
        score = o->style.least_fill ? fill_score(o, v) : v->degree;
    if (score == v->score) return;
    v->score = (int16_t)score;
    if (score == UNRANKED) return;
    VECTOR_PUSH(o->rt, o->ranked[score], id);
    if (score < o->lowest_score) o->lowest_score = score;
}

static int32_t take_best_vertex(ordering *o) {
    for (; o->lowest_score < NUM_SCORES; o->lowest_score++) {
        for (int_vector *tied = &o->ranked[o->lowest_score]; tied->size;) {
            size_t pick = o->style.seed ? (size_t)((o->style.seed = scramble(o->style.seed)) % tied->size)
                                        : tied->size - 1;
            int32_t id = tied->at[pick];
            tied->at[pick] = tied->at[--tied->size];
            if (o->vertices[id].score == o->lowest_score) return id;
        }
    }
    return NO_NODE;
}

/* Replaces `gone` in a neighbour's list by the rest of its marked scope. */
static void join_scope(ordering *o, int32_t id, int32_t gone, const int32_t *scope, int size) {
    vertex *v = &o->vertices[id];
    if (v->frozen) return;
    int32_t merged[FROZEN_DEGREE + MAX_WIDTH];
    int count = 0;
    for (int i = 0; i < v->degree; i++) {
        int32_t other = merged[count] = o->pool.at[v->start + (size_t)i];
        count += other != gone && !o->in_scope[other];
    }
    for (int i = 0; i < size; i++)
        if (scope[i] != id) merged[count++] = scope[i];
    rt_tick(o->rt, 8 + count);
    v->frozen = count > FROZEN_DEGREE;
    v->degree = v->frozen ? 0 : (uint8_t)count;
    if (v->degree > v->room) {
        v->room = (uint8_t)(count + count / 2);
        v->start = o->pool.size;
        VECTOR_RESERVE(o->rt, o->pool, o->pool.size + v->room);
        o->pool.size += v->room;
    }
    memcpy(o->pool.at + v->start, merged, v->degree * sizeof(int32_t));
}

static void eliminate_vertex(ordering *o, forest *f, int32_t id, int32_t variable) {
    vertex *v = &o->vertices[id];
    const int size = v->degree;
    v->bucket = (int32_t)f->buckets.size;
    v->score = UNRANKED;
    VECTOR_PUSH(o->rt, f->buckets,
                ((bucket){variable, NO_BUCKET, NO_BUCKET, NO_BUCKET, f->scopes.size, size}));
    VECTOR_RESERVE(o->rt, f->scopes, f->scopes.size + MAX_WIDTH);
    const int32_t *scope =
        memcpy(f->scopes.at + f->scopes.size, o->pool.at + v->start, (size_t)size * sizeof(int32_t));
    f->scopes.size += (size_t)size;
    mark_scope(o, scope, size, true);
    for (int i = 0; i < size; i++) join_scope(o, scope[i], id, scope, size);
    mark_scope(o, scope, size, false);
    for (int i = 0; i < size; i++) rank_vertex(o, scope[i]);
}

static bool is_eliminated(const ordering *o, int32_t id) { return o->vertices[id].bucket != INT32_MAX; }

static void join_if_thawing(ordering *o, const int32_t *scope, int size) {
    for (int i = 0; i < size; i++)
        if (is_eliminated(o, scope[i])) return;
    mark_scope(o, scope, size, true);
    for (int i = 0; i < size; i++)
        if (o->vertices[scope[i]].thawing) join_scope(o, scope[i], NO_NODE, scope, size);
    mark_scope(o, scope, size, false);
}

/* Rebuilds the lists of hubs, from the couplings and the scopes that are still whole. */
static void thaw_hubs(ordering *o, reducer *r, const forest *f, int_vector all) {
    int_vector hubs = {0};
    for (size_t i = 0; i < all.size; i++) {
        vertex *v = &o->vertices[i];
        if ((v->thawing = v->frozen)) VECTOR_PUSH(o->rt, hubs, (int32_t)i);
        v->frozen = false;
    }
    for (size_t i = 0; i < hubs.size; i++) {
        FOR_ROW(e, &r->model, all.at[hubs.at[i]]) {
            if (o->vertices[hubs.at[i]].frozen) break;
            join_if_thawing(o, (const int32_t[]){hubs.at[i], r->marks[e->node]}, 2);
        }
    }
    for (size_t i = 0; hubs.size && i < f->buckets.size; i++) {
        join_if_thawing(o, scope_of(f, &f->buckets.at[i]), f->buckets.at[i].width);
        rt_tick(o->rt, 2);
    }
    for (size_t i = 0; i < hubs.size; i++) rank_vertex(o, hubs.at[i]);
    rt_free(o->rt, hubs.at);
}

/* The marks hold each variable's vertex. */
static void copy_graph(ordering *o, reducer *r, int_vector all) {
    model *m = &r->model;
    VECTOR_RESERVE(o->rt, o->pool, 1);
    for (size_t i = 0; i < all.size; i++) {
        int32_t degree = m->nodes[all.at[i]].degree;
        bool frozen = degree > FROZEN_DEGREE;
        uint8_t kept = frozen ? 0 : (uint8_t)degree;
        o->vertices[i] = (vertex){o->pool.size, INT32_MAX, UNRANKED, kept, kept, frozen, false};
        rt_tick(o->rt, 4 + kept);
        if (!frozen)
            FOR_ROW(e, m, all.at[i]) VECTOR_PUSH(o->rt, o->pool, r->marks[e->node]);
    }
}

/* Sorts each scope, finds the parents, and renames vertices to variables. */
static void link_buckets(const ordering *o, forest *f, int_vector all) {
    for (size_t i = 0; i < f->buckets.size; i++) {
        bucket *b = &f->buckets.at[i];
        int32_t *scope = f->scopes.at + b->scope_start;
        for (int next = 1; next < b->width; next++) {
            int32_t id = scope[next], at = next;
            for (; at > 0 && o->vertices[scope[at - 1]].bucket > o->vertices[id].bucket; at--)
                scope[at] = scope[at - 1];
            scope[at] = id;
        }
        if (b->width && is_eliminated(o, scope[0])) b->parent = o->vertices[scope[0]].bucket;
        for (int j = 0; j < b->width; j++) scope[j] = all.at[scope[j]];
        rt_tick(o->rt, 4 + 4 * b->width);
    }
}

forest grow_elimination_forest(reducer *r, order_style style) {
    int_vector all = model_remaining(&r->model);
    ordering o = {.rt = r->model.rt, .style = style, .lowest_score = NUM_SCORES};
    forest f = {0};
    o.vertices = RT_NEW(o.rt, vertex, all.size);
    o.in_scope = RT_ZEROED(o.rt, uint8_t, all.size);
    for (size_t i = 0; i < all.size; i++) r->marks[all.at[i]] = (int32_t)i;
    copy_graph(&o, r, all);
    for (size_t i = 0; i < all.size && !out_of_work(r); i++) rank_vertex(&o, (int32_t)i);
    for (int thaws = 0;; thaws++) {
        size_t before = f.buckets.size;
        for (int32_t id; !out_of_work(r) && (id = take_best_vertex(&o)) != NO_NODE;)
            eliminate_vertex(&o, &f, id, all.at[id]);
        if (f.buckets.size == before || thaws == MOST_THAWS) break;
        thaw_hubs(&o, r, &f, all);
    }
    for (size_t i = 0; i < all.size; i++) r->marks[all.at[i]] = 0;
    link_buckets(&o, &f, all);
    for (int score = 0; score < NUM_SCORES; score++) rt_free(o.rt, o.ranked[score].at);
    void *blocks[] = {o.vertices, o.in_scope, o.pool.at};
    RT_FREE_ALL(o.rt, blocks);
    return f;
}
