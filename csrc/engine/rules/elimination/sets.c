/* Minimises out whole sets of bounded width that touch the rest through at most three nodes. */
#include "engine/rules/elimination/sets.h"

#include "engine/rules/elimination/buckets.h"
#include "engine/rules/elimination/order.h"

enum {
    FREE_WIDTH = 12,
    WIDE_WIDTH = 22,
    FREE_CHILDREN = 8,
    STEPS_PER_SIZE_SQUARED = 56,
    ORDERS_TO_TRY = 6,
    SMALL_CORE = 3,
    NARROW_NECK = 4,
    CHEAP_ORDER_TICKS = 3000000
};

/* What is still in the model of the subtree below a bucket. */
typedef struct subtree {
    int64_t steps; /* the sum of 2^width, taken once more for each child past FREE_CHILDREN */
    int32_t size, children;
    int32_t refused_size; /* of the largest set inside it that could not be eliminated */
    uint8_t width;
    bool has_field;
} subtree;

/* Each doubling of the effort pays for one more bit of width. */
static int width_for_effort(const reducer *r, int width) {
    for (double paid = 2; paid <= r->effort && width < MAX_WIDTH; paid *= 2) width++;
    return width;
}

/* A set wider than FREE_WIDTH must be large enough to pay for its tables. */
static int64_t steps_earned(const reducer *r, int32_t size) {
    return scaled_ticks(r, (double)STEPS_PER_SIZE_SQUARED * size * size);
}

/* MOST_STEPS ends it even at unlimited effort. */
static bool is_affordable(const reducer *r, const subtree *s) {
    enum { TICKS_PER_STEP = 2, MOST_STEPS = 1 << 30 };
    if (s->steps > MOST_STEPS || s->steps > (r->tick_limit - r->model.rt->ticks) / TICKS_PER_STEP)
        return false;
    return s->width <= width_for_effort(r, FREE_WIDTH) || s->steps <= steps_earned(r, s->size);
}

/* Lists a subtree depth first, each bucket after its children. */
static void list_subtree(runtime *rt, const forest *f, int32_t root, int_vector *set) {
    const bucket *buckets = f->buckets.at;
    set->size = 0;
    for (int32_t at = root;; at = buckets[at].next_sibling) {
        while (buckets[at].first_child != NO_BUCKET) at = buckets[at].first_child;
        for (;; at = buckets[at].parent) {
            VECTOR_PUSH(rt, *set, at);
            if (at == root) return;
            if (buckets[at].next_sibling != NO_BUCKET) break;
        }
    }
}

static void hand_to_parent(forest *f, subtree *subtrees, int32_t child) {
    bucket *b = &f->buckets.at[child];
    subtree *own = &subtrees[child], *parent = &subtrees[b->parent];
    b->next_sibling = f->buckets.at[b->parent].first_child;
    f->buckets.at[b->parent].first_child = child;
    parent->steps += own->steps;
    if (++parent->children > FREE_CHILDREN) parent->steps += INT64_C(1) << f->buckets.at[b->parent].width;
    parent->size += own->size;
    parent->has_field |= own->has_field;
    if (parent->width < own->width) parent->width = own->width;
    if (parent->refused_size < own->refused_size) parent->refused_size = own->refused_size;
}

/* Works upwards. An eliminated subtree leaves couplings only within its scope, so the forest stays valid.
 * Returns whether another order might do better: this one left a small core, or has a narrow neck. */
static bool eliminate_sets(reducer *r, order_style style) {
    runtime *rt = r->model.rt;
    const int32_t size = r->model.num_remaining;
    /* The order must leave some of the budget to the tables. A forest that is cut short is still valid. */
    const int64_t tick_limit = r->tick_limit;
    r->tick_limit -= (tick_limit - rt->ticks) / 3 * (style.least_fill ? 2 : 1);
    forest f = grow_elimination_forest(r, style);
    r->tick_limit = tick_limit;
    subtree *subtrees = RT_ZEROED(rt, subtree, f.buckets.size);
    int_vector set = {0};
    bool came_close = (size_t)size - f.buckets.size <= SMALL_CORE * (size_t)style.max_width && f.buckets.size;
    for (int32_t i = 0; (size_t)i < f.buckets.size && !out_of_work(r); i++) {
        const bucket *b = &f.buckets.at[i];
        subtree *s = &subtrees[i];
        s->steps += INT64_C(1) << b->width;
        s->size++;
        s->has_field |= !w_is_zero(r->model.nodes[b->variable].field);
        if (s->width < b->width) s->width = (uint8_t)b->width;
        came_close |= s->width >= b->width + NARROW_NECK;
        /* After a refusal, wait until the set has doubled, or nested sets would take quadratic time. */
        bool is_due = s->size >= 2 * s->refused_size || b->parent == NO_BUCKET;
        if (b->width + s->has_field <= 3 && is_due && is_affordable(r, s)) {
            list_subtree(rt, &f, i, &set);
            if (eliminate_buckets(r, &f, set, s->has_field)) continue;
            s->refused_size = s->size;
        }
        if (b->parent != NO_BUCKET) hand_to_parent(&f, subtrees, i);
    }
    void *blocks[] = {subtrees, set.at, f.buckets.at, f.scopes.at};
    RT_FREE_ALL(rt, blocks);
    return came_close;
}

void apply_set_elimination(reducer *r) { eliminate_sets(r, (order_style){FREE_WIDTH, false, 0}); }

typedef struct wide_memory {
    int fruitless_orders;
    int32_t hopeless_size; /* of the model when an order last came nowhere close */
} wide_memory;

/* Which sets an order exposes depends on its ties, so after a near miss others are tried. */
void apply_wide_elimination(reducer *r) {
    wide_memory *memory = stage_memory(r, sizeof(wide_memory));
    const int32_t before = r->model.num_remaining;
    const int64_t start = r->model.rt->ticks;
    if (memory->hopeless_size && memory->hopeless_size - before < before / (8 * r->effort)) return;
    uint64_t seed = scramble((uint64_t)before * ORDERS_TO_TRY + (uint64_t)memory->fruitless_orders);
    int width = width_for_effort(r, WIDE_WIDTH);
    while (width > FREE_WIDTH && INT64_C(1) << width > steps_earned(r, before)) width--;
    const bool came_close = eliminate_sets(r, (order_style){width, true, seed});
    const bool failed = r->model.num_remaining == before;
    memory->hopeless_size = failed && !came_close ? before : 0;
    r->unfinished = failed && came_close && ++memory->fruitless_orders < ORDERS_TO_TRY &&
                    r->model.rt->ticks - start < scaled_ticks(r, CHEAP_ORDER_TICKS);
    if (!r->unfinished) memory->fruitless_orders = 0;
}
