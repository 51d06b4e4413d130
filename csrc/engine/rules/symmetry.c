/* Flipping a whole component without fields changes nothing, so one of its spins can be chosen. */
#include "engine/reducer.h"

static void pin_component(reducer *r, const int32_t *component, size_t size) {
    const node *nodes = r->model.nodes;
    /* The strongest node turns the most weight into fields, which is what the flow rules feed on. */
    int32_t pin = component[0];
    for (size_t i = 0; i < size; i++) {
        if (!w_is_zero(nodes[component[i]].field)) return;
        if (w_less(nodes[pin].strength, nodes[component[i]].strength)) pin = component[i];
    }
    model_fix_by_flipping(&r->model, literal_of(pin, false), component, size);
}

static void apply_symmetry(reducer *r) {
    if (!r->strict) for_each_component(r, pin_component);
}
