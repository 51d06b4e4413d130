/* One probe: solves roof duality with a variable set each way, on top of one maximum flow.
 *
 * A literal labelled in both branches is fixed, one labelled oppositely is merged with the variable,
 * and one labelled in a single branch is an implication. A branch whose bound reaches the energy of a
 * known state on the other side is dropped. */
#include "engine/rules/probing/branches.h"

#include "engine/flow/search.h"
#include "engine/rules/probing/refute.h"

enum { IMPLICATIONS_PER_BRANCH = 64, QUICK_REMAINDER = 48 };

static int32_t model_literal(const prober *p, int32_t literal) {
    return literal_of(p->variables.at[variable_of(literal)], is_negative(literal));
}

/* Fixes a literal and all that follows from it, in the network and in the model. */
static void settle(prober *p, int32_t literal) {
    network *net = p->net;
    if (p->settled[variable_of(literal)] || net->rt->out_of_time) return;
    witness_accept(&p->witness, literal);
    if (network_assume(net, literal, UNLIMITED, INT64_MAX) != FLOW_MAXIMAL) {
        network_retract(net);
        return;
    }
    const int32_t id = p->witness.component[variable_of(literal)];
    p->settled_gain[id] = w_add(p->settled_gain[id], net->gain);
    p->witness.gaps.at[id] = w_sub(p->witness.gaps.at[id], net->gain);
    p->proven[id] = w_max(W_ZERO, w_sub(p->proven[id], net->gain));
    for (size_t i = 0; i < net->reached.size; i++) {
        witness_accept(&p->witness, net->reached.at[i]);
        p->settled[variable_of(net->reached.at[i])] = true;
        model_fix(&p->r->model, model_literal(p, net->reached.at[i]));
    }
    network_commit(net);
}

/* Looks deeper into the branch just solved, if it has labelled most of its component. */
static bool is_refuted(prober *p, weight slack) {
    network *net = p->net;
    const int32_t *start = p->witness.starts.at + p->witness.component[variable_of(net->reached.at[0])];
    int32_t size = start[1] - start[0], left = size - (int32_t)net->reached.size;
    if (2 * left > size || (left > QUICK_REMAINDER && !p->thorough)) return false;
    int32_t *marks = p->r->marks;
    p->unlabelled.size = 0;
    for (size_t i = 0; i < net->reached.size; i++) marks[variable_of(net->reached.at[i])] = 1;
    for (const int32_t *v = p->witness.members + start[0]; v < p->witness.members + start[1]; v++) {
        if (!marks[*v]) VECTOR_PUSH(net->rt, p->unlabelled, *v);
        marks[*v] = 0;
    }
    network *rest = induce_network(net, p->unlabelled.at, left, marks);
    bool refuted = exceeds_slack(rest, slack, p->tick_limit);
    network_destroy(rest);
    return refuted;
}

/* Keeps the labels of the branch just solved, and takes its flow back. Returns what it added to the bound. */
static weight leave_branch(prober *p, flow_outcome outcome, int_vector *labels) {
    if (outcome == FLOW_ABANDONED) p->net->reached.size = 0;
    const int_vector reached = p->net->reached;
    p->net->reached = *labels;
    *labels = reached;
    network_retract(p->net);
    return p->net->gain;
}

/* labels[0] is the assumption itself. The last labels are the farthest from it, so they say the most. */
static void remember_branch(prober *p, int_vector labels) {
    for (size_t i = 1; i < labels.size && i <= IMPLICATIONS_PER_BRANCH; i++)
        remember_implication(&p->r->model, p->implications, model_literal(p, labels.at[0]),
                             model_literal(p, labels.at[labels.size - i]));
}

static void compare_branches(prober *p) {
    int32_t assumed = model_literal(p, p->second.at[0]);
    for (size_t i = 0; i < p->first.size; i++) p->in_first[p->first.at[i]] = true;
    for (size_t i = 1; i < p->second.size; i++) {
        int32_t literal = p->second.at[i];
        if (p->in_first[literal]) settle(p, literal);
        if (p->in_first[literal ^ 1]) model_merge(&p->r->model, model_literal(p, literal), assumed);
    }
    for (size_t i = 0; i < p->first.size; i++) p->in_first[p->first.at[i]] = false;
    remember_branch(p, p->first);
    remember_branch(p, p->second);
}

void probe(prober *p, int32_t v) {
    const bool strict = p->r->strict;
    const int32_t favoured = witness_literal(&p->witness, v), id = p->witness.component[v];
    witness_check(&p->witness, id);

    /* Against the witness. A tie with it drops this branch, unless every optimum must stay. */
    const weight enough = w_sub(p->witness.gaps.at[id], w_from(!strict));
    flow_outcome outcome = network_assume(p->net, favoured ^ 1, enough, p->tick_limit);
    if (outcome == FLOW_MAXIMAL && is_refuted(p, w_sub(enough, p->net->gain))) outcome = FLOW_ENOUGH;
    const weight gain_against = leave_branch(p, outcome, &p->first);
    if (outcome == FLOW_ABANDONED) return;
    /* Labels that need no flow are a weak persistency. */
    if (outcome == FLOW_ENOUGH || (!strict && w_is_zero(gain_against))) {
        settle(p, outcome == FLOW_ENOUGH ? favoured : favoured ^ 1);
        return;
    }
    /* With nothing to compare and no better bound in sight, the other branch can wait. */
    if (!p->thorough && p->first.size == 1 && !w_less(p->proven[id], gain_against)) return;

    /* With the witness. This branch holds it, so no bound can drop it. */
    outcome = network_assume(p->net, favoured, UNLIMITED, p->tick_limit);
    const weight gain_with = leave_branch(p, outcome, &p->second);
    if (outcome != FLOW_MAXIMAL) return;
    if (!strict && w_is_zero(gain_with)) {
        settle(p, favoured);
        return;
    }
    p->proven[id] = w_max(p->proven[id], w_min(gain_against, gain_with));
    compare_branches(p);
}
