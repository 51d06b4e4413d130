/* A variable with at most three couplings, its field included, always opposes the sum that it feels. */
#include "engine/rules/elimination.h"

static void eliminate_variable(reducer *r, int32_t u) {
    model *m = &r->model;
    const node_data *n = &m->nodes[u];
    rt_tick(m->rt, 2);
    if (n->degree + !w_is_zero(n->field) > 3) return;

    uint8_t flips = 0;
    set_minimum set = {.boundary = {m->reference}, .variables = &u, .flips = &flips, .size = 1};
    weight couplings[3] = {n->field, W_ZERO, W_ZERO};
    int count = !w_is_zero(n->field);
    FOR_ROW(e, m, u) {
        set.boundary[count] = e->node;
        couplings[count++] = e->coupling;
    }
    for (; count < 3; count++) set.boundary[count] = set.boundary[0];
    for (int p = 0; p < 4; p++) {
        weight felt =
            w_add(couplings[0], w_add(w_neg_if(couplings[1], p & 1), w_neg_if(couplings[2], p & 2)));
        if (r->strict && w_is_zero(felt)) return;
        set.energy[p] = w_neg(w_abs(felt));
        flips |= (uint8_t)(!w_is_negative(felt) << p);
    }
    model_eliminate(m, &set);
}

void apply_elimination(reducer *r) {
    for (int32_t u; (u = next_node(r)) != NO_NODE;) eliminate_variable(r, u);
}
