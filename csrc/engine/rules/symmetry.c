/* Flipping a whole component without fields changes nothing, so one of its spins can be chosen. */
#include "engine/rules/symmetry.h"

static void pin_component(reducer *r, component c) {
    const node_data *nodes = r->model.nodes;
    /* The strongest node turns the most weight into fields, which is what the flow rules feed on. */
    int32_t pin = c.nodes[0];
    for (size_t i = 0; i < c.size; i++) {
        if (!w_is_zero(nodes[c.nodes[i]].field)) return;
        if (w_less(nodes[pin].strength, nodes[c.nodes[i]].strength)) pin = c.nodes[i];
    }
    model_fix_by_flipping(&r->model, literal_of(pin, false), c);
}

void apply_symmetry(reducer *r) {
    if (r->strict) return;
    FOR_COMPONENTS(c, &r->model) pin_component(r, c);
}
