/* Connected components of the model, not joined through the reference. */
#include "engine/reducer.h"

typedef void component_visitor(reducer *r, const int32_t *component, size_t size);

/* The visitor may change the component that it is given, and no other. */
static void for_each_component(reducer *r, component_visitor *visitor) {
    model *m = &r->model;
    int_vector all = model_remaining(m);
    int32_t *found = RT_NEW(m->rt, int32_t, all.size);
    size_t count = 0;
    for (size_t i = 0; i < all.size; i++) {
        if (r->marks[all.at[i]]) continue;
        size_t start = count;
        r->marks[found[count++] = all.at[i]] = 1;
        for (size_t next = start; next < count; next++) {
            rt_tick(m->rt, 4 + m->nodes[found[next]].degree);
            FOR_ROW(e, m, found[next]) {
                if (!r->marks[e->node]) r->marks[found[count++] = e->node] = 1;
            }
        }
        visitor(r, found + start, count - start);
    }
    for (size_t i = 0; i < count; i++) r->marks[found[i]] = 0;
    rt_free(m->rt, found);
}
