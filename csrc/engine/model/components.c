/* Connected components of the model, not joined through the reference. */
#include "engine/model/components.h"

typedef struct component_cache {
    int32_t size; /* of the model when they were found; every change lowers it */
    int32_t *nodes;
    VECTOR(component) list;
} component_cache;

static void find_components(model *m, component_cache *cache) {
    const int_vector all = model_remaining(m);
    int32_t *found = cache->nodes = rt_resize(m->rt, cache->nodes, all.size, sizeof(int32_t));
    uint8_t *seen = RT_ZEROED(m->rt, uint8_t, m->reference);
    size_t count = 0;
    cache->size = m->num_remaining;
    cache->list.size = 0;
    for (size_t i = 0; count < all.size; i++) {
        if (seen[all.at[i]]) continue;
        const size_t start = count;
        seen[found[count++] = all.at[i]] = true;
        /* A dense model is all found after a few rows. */
        for (size_t next = start; next < count && count < all.size; next++) {
            rt_tick(m->rt, 4 + m->nodes[found[next]].degree);
            FOR_ROW(e, m, found[next]) {
                if (!seen[e->node]) seen[found[count++] = e->node] = true;
            }
        }
        VECTOR_PUSH(m->rt, cache->list, ((component){found + start, count - start}));
    }
    VECTOR_PUSH(m->rt, cache->list, ((component){NULL, 0}));
    rt_free(m->rt, seen);
}

component *model_components(model *m) {
    if (!m->components) m->components = RT_ZEROED(m->rt, component_cache, 1);
    if (!m->components->nodes || m->components->size != m->num_remaining) find_components(m, m->components);
    return m->components->list.at;
}

weight coupling_total(const model *m, component c) {
    weight twice = W_ZERO;
    for (size_t i = 0; i < c.size; i++) {
        const node_data *n = &m->nodes[c.nodes[i]];
        twice = w_add(twice, w_sub(n->strength, w_abs(n->field)));
    }
    return w_half(twice);
}
