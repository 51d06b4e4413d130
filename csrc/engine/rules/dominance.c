/* A coupling that outweighs all the others at one of its ends is satisfied: if not, flip that end. */
#include "engine/reducer.h"

static void follow_dominant_coupling(reducer *r, int32_t u) {
    model *m = &r->model;
    const node *n = &m->nodes[u];
    rt_tick(m->rt, 4 + n->degree);
    if (w_outweighs(w_twice(w_abs(n->field)), n->strength, r->strict)) {
        /* A free variable is set to -1, which is 0 in a binary model. */
        model_fix(m, literal_of(u, !w_is_negative(n->field)));
        return;
    }
    FOR_ROW(e, m, u) {
        if (w_outweighs(w_twice(w_abs(e->coupling)), n->strength, r->strict) &&
            model_merge(m, literal_of(u, false), literal_of(e->node, w_is_positive(e->coupling))))
            return;
    }
}

static void apply_dominance(reducer *r) {
    for (int32_t u; (u = next_node(r, DOMINANCE_LIST)) != NO_NODE;) follow_dominant_coupling(r, u);
}

/* The same test at the reference node: flipping it is flipping the whole component. */
static void follow_dominant_field(reducer *r, const int32_t *component, size_t size) {
    const node *nodes = r->model.nodes;
    int32_t best = component[0];
    weight total = W_ZERO;
    for (size_t i = 0; i < size; i++) {
        weight field = w_abs(nodes[component[i]].field);
        total = w_add(total, field);
        if (w_less(w_abs(nodes[best].field), field)) best = component[i];
    }
    if (!w_is_zero(total) && w_outweighs(w_twice(w_abs(nodes[best].field)), total, r->strict))
        model_fix_by_flipping(&r->model, literal_of(best, w_is_positive(nodes[best].field)), component, size);
}

static void apply_field_dominance(reducer *r) { for_each_component(r, follow_dominant_field); }
