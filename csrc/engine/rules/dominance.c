/* A coupling that outweighs all the others at one of its ends is satisfied: if not, flip that end. */
#include "engine/rules/dominance.h"

static void follow_dominant_coupling(reducer *r, int32_t u) {
    model *m = &r->model;
    const node_data *n = &m->nodes[u];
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

void apply_dominance(reducer *r) {
    for (int32_t u; (u = next_node(r)) != NO_NODE;) follow_dominant_coupling(r, u);
}

/* The same test at the reference node: flipping it is flipping the whole component. */
static void follow_dominant_field(reducer *r, component c) {
    const node_data *nodes = r->model.nodes;
    int32_t best = c.nodes[0];
    weight total = W_ZERO;
    for (size_t i = 0; i < c.size; i++) {
        weight field = w_abs(nodes[c.nodes[i]].field);
        total = w_add(total, field);
        if (w_less(w_abs(nodes[best].field), field)) best = c.nodes[i];
    }
    if (!w_is_zero(total) && w_outweighs(w_twice(w_abs(nodes[best].field)), total, r->strict))
        model_fix_by_flipping(&r->model, literal_of(best, w_is_positive(nodes[best].field)), c);
}

void apply_field_dominance(reducer *r) {
    FOR_COMPONENTS(c, &r->model) follow_dominant_field(r, c);
}
