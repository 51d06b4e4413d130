/* A second level of the bound test, for a branch that leaves few variables unlabelled.
 *
 * Among those, a literal whose own flow exceeds the slack is false in every state within the slack, so
 * its complement is assumed for good, which uses up more slack. No choice is ever revisited. */
#include "engine/rules/probing/refute.h"

#include "engine/flow/search.h"

network *induce_network(const network *net, const int32_t *variables, int32_t count, int32_t *position) {
    network *part = network_create(net->rt, count);
    for (int32_t i = 0; i < count; i++) position[variables[i]] = i + 1;
    for (int32_t i = 0; i < count; i++) {
        int32_t literal = literal_of(variables[i], false);
        part->excess[i] = W_ZERO;
        rt_tick(net->rt, network_degree(net, literal));
        FOR_ARCS(out, net, literal) part->first[i + 1] += position[variable_of(out.head)] != 0;
    }
    network_open(part);
    for (int32_t i = 0; i < count; i++) {
        int32_t literal = literal_of(variables[i], false);
        FOR_ARCS(out, net, literal) {
            int32_t j = position[variable_of(out.head)] - 1;
            if (j < 0 || j > i) continue;
            network_connect(part, literal_of(i, false), literal_of(j, is_negative(out.head)),
                            net->residual[out.slot], net->residual[out.slot ^ 1]);
        }
    }
    part->half_unit = net->half_unit;
    network_close(part);
    for (int32_t i = 0; i < count; i++) position[variables[i]] = 0;
    return part;
}

bool exceeds_slack(network *net, weight slack, int64_t tick_limit) {
    const int32_t literals = 2 * net->size;
    for (int32_t literal = 0, idle = 0; idle < literals; literal = (literal + 1) % literals, idle++) {
        flow_outcome outcome = network_assume(net, literal, slack, tick_limit);
        network_retract(net);
        if (outcome == FLOW_ABANDONED) return false;
        if (outcome == FLOW_MAXIMAL) continue;
        outcome = network_assume(net, literal ^ 1, slack, tick_limit);
        if (outcome != FLOW_MAXIMAL) return outcome == FLOW_ENOUGH;
        slack = w_sub(slack, net->gain);
        network_commit(net);
        idle = 0;
    }
    return false;
}
