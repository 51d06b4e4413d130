/* Roof duality: fixes the literals that a maximum flow labels, and bounds the energy from below. */
#include "engine/rules/roof_duality.h"

#include "engine/flow/from_input.h"
#include "engine/flow/search.h"
#include "engine/flow/weak_labels.h"

/* Returns whether the flow is maximal. If so, the forest holds the persistent literals. */
static bool find_persistent(network *net, bool strict) {
    if (!network_solve(net)) return false;
    if (!strict) network_label_weakly(net);
    return true;
}

weight label_input(runtime *rt, const source *in, bool strict, int8_t *spins) {
    weight constant;
    network *net = network_of_input(rt, in, &constant);
    const bool maximal = find_persistent(net, strict);
    for (int32_t v = 0; v < net->size; v++)
        spins[v] = (int8_t)(!maximal || !net->level[v] ? 0 : net->level[v] & 1 ? -1 : 1);
    weight bound = w_add(constant, network_bound(net));
    network_destroy(net);
    return bound;
}

network *network_of_model(reducer *r, int_vector variables, const implication *implications, size_t count) {
    model *m = &r->model;
    network *net = network_create(m->rt, (int32_t)variables.size);
    int32_t *position = r->marks;
    for (int32_t i = 0; i < net->size; i++) {
        position[variables.at[i]] = i;
        net->excess[i] = m->nodes[variables.at[i]].field;
        net->first[i + 1] = m->nodes[variables.at[i]].degree;
    }
    for (size_t i = 0; i < count; i++) {
        net->first[position[variable_of(implications[i].premise)] + 1]++;
        net->first[position[variable_of(implications[i].conclusion)] + 1]++;
    }
    network_open(net);
    for (int32_t i = 0; i < net->size; i++) {
        rt_tick(m->rt, 4 + m->nodes[variables.at[i]].degree);
        FOR_ROW(e, m, variables.at[i]) {
            if (e->node < variables.at[i]) network_add_coupling(net, i, position[e->node], e->coupling);
        }
    }
    for (size_t i = 0; i < count; i++) {
        int32_t a = implications[i].premise, b = implications[i].conclusion, u = variable_of(a),
                v = variable_of(b);
        /* Any penalty is sound. This one outweighs what the weaker variable could gain by breaking it. */
        weight penalty = w_twice(w_min(m->nodes[u].strength, m->nodes[v].strength));
        network_add_implication(net, literal_of(position[u], is_negative(a)),
                                literal_of(position[v], is_negative(b)), penalty);
    }
    network_close(net);
    for (int32_t i = 0; i < net->size; i++) position[variables.at[i]] = 0;
    return net;
}

bool fix_persistent(reducer *r, network *net, int_vector variables) {
    model *m = &r->model;
    bool maximal = find_persistent(net, r->strict);
    bound_raise_whole(m, w_add(m->constant, network_bound(net)));
    if (!maximal) return false;
    for (int32_t i = 0; i < net->size; i++)
        if (net->level[i]) model_fix(m, literal_of(variables.at[i], net->level[i] & 1));
    return m->num_remaining == net->size;
}

void apply_roof_duality(reducer *r) {
    int_vector variables = model_remaining(&r->model);
    network *net = network_of_model(r, variables, NULL, 0);
    fix_persistent(r, net, variables);
    network_destroy(net);
}
