/* The nodes of a component that is given a bound become a region. What later changes move from its terms
 * into the model's constant is booked to it, and they only restrict its states, so the bound stays true of
 * the two together. Components split but do not join, so regions nest. A region is worth the better of its
 * own bound and the sum of its parts, and a node in no smaller region is worth -|h| - sum |J| / 2. */
#include "engine/model/bounds.h"

enum { WHOLE_MODEL = 0, NO_REGION = -1 };

typedef struct region {
    weight bound;
    weight emitted; /* into the constant, by nodes that were in no smaller region */
    int32_t parent; /* has a lower number */
    int32_t size;   /* when it was made */
} region;

typedef struct bounds {
    VECTOR(region) regions;
    int32_t *region_of; /* the smallest that holds each node; NULL while there is only the whole */
} bounds;

static bounds *bounds_of(model *m) {
    if (m->bounds) return m->bounds;
    bounds *b = m->bounds = RT_ZEROED(m->rt, bounds, 1);
    const weight below_all = w_neg(w_shifted(w_from(1), WEIGHT_BITS - 2));
    VECTOR_PUSH(m->rt, b->regions, ((region){below_all, m->constant, NO_REGION, 0}));
    return b;
}

static void raise_region(model *m, int32_t id, weight bound) {
    region *own = &bounds_of(m)->regions.at[id];
    own->bound = w_max(own->bound, bound);
}

void bound_raise_whole(model *m, weight bound) { raise_region(m, WHOLE_MODEL, bound); }

bound_claim bound_raise(model *m, component c, weight bound) {
    bounds *b = bounds_of(m);
    if (!b->region_of) b->region_of = RT_ZEROED(m->rt, int32_t, m->reference);
    int32_t id = b->region_of[c.nodes[0]];
    rt_tick(m->rt, (int64_t)c.size);
    for (size_t i = 0; i < c.size; i++)
        if (b->region_of[c.nodes[i]] != id) return (bound_claim){NO_REGION, W_ZERO};
    if ((size_t)b->regions.at[id].size != c.size) {
        VECTOR_PUSH(m->rt, b->regions, ((region){bound, W_ZERO, id, (int32_t)c.size}));
        id = (int32_t)b->regions.size - 1;
        for (size_t i = 0; i < c.size; i++) b->region_of[c.nodes[i]] = id;
    }
    raise_region(m, id, bound);
    return (bound_claim){id, bound};
}

void bound_improve(model *m, bound_claim claim, weight amount) {
    if (claim.region != NO_REGION) raise_region(m, claim.region, w_add(claim.value, amount));
}

weight model_bound(model *m) {
    const bounds *b = bounds_of(m);
    const int_vector all = m->remaining;
    weight *twice_parts = RT_ZEROED(m->rt, weight, b->regions.size), worth = W_ZERO;
    for (size_t i = 0; i < all.size; i++) {
        if (!remains(m, all.at[i])) continue;
        const node_data *n = &m->nodes[all.at[i]];
        weight *sum = &twice_parts[b->region_of ? b->region_of[all.at[i]] : WHOLE_MODEL];
        *sum = w_sub(*sum, w_add(n->strength, w_abs(n->field)));
    }
    for (size_t id = b->regions.size; id-- > 0;) {
        const region *own = &b->regions.at[id];
        if (id != WHOLE_MODEL && own->parent == NO_REGION) continue;
        worth = w_max(own->bound, w_add(own->emitted, w_half(twice_parts[id])));
        if (id != WHOLE_MODEL) twice_parts[own->parent] = w_add(twice_parts[own->parent], w_twice(worth));
    }
    rt_free(m->rt, twice_parts);
    return worth;
}

/* Twins without couplings, and implications older than a split, can merge across regions. The whole model
 * then keeps what the regions have shown, and they are cut loose. */
void bounds_before_merge(model *m, int32_t gone, int32_t kept) {
    bounds *b = m->bounds;
    if (!b || !b->region_of || kept == m->reference || b->region_of[gone] == b->region_of[kept]) return;
    bound_raise_whole(m, model_bound(m));
    b->regions.at[WHOLE_MODEL].emitted = m->constant;
    for (size_t id = 0; id < b->regions.size; id++) b->regions.at[id].parent = NO_REGION;
    rt_free(m->rt, b->region_of);
    b->region_of = NULL;
}

void bounds_after_removal(model *m, int32_t gone, weight emitted) {
    const bounds *b = m->bounds;
    if (!b) return;
    region *own = &b->regions.at[b->region_of ? b->region_of[gone] : WHOLE_MODEL];
    own->emitted = w_add(own->emitted, emitted);
}
