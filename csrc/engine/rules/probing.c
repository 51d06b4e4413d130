/* Probing: solves roof duality with a variable set each way, on top of one maximum flow.
 *
 * A literal labelled in both branches is fixed, one labelled oppositely is merged with the variable,
 * and one labelled in a single branch is an implication. A branch whose bound reaches the energy of a
 * known state on the other side is dropped.
 *
 * Merges hold in every optimum, so the network stays a faithful model without them. A turn ends once it
 * has removed something and paid for its network; the cheaper rules then go first. */
#include "engine/flow/network.h"
#include "engine/reducer.h"

enum { PROBING_PATIENCE = 12000000, IMPLICATIONS_PER_BRANCH = 4, QUICK_REMAINDER = 48 };

typedef struct prober {
    reducer *r;
    network *net;
    int_vector variables; /* the model's variable for each of the network's */
    witness witness;
    weight *proven;    /* for each component, how far its minimum is known to lie above its bound */
    weight bound;      /* on the whole model, without `proven` */
    uint8_t *in_first; /* for each literal: labelled in the first branch */
    uint8_t *settled;  /* for each variable: fixed in the network */
    int_vector first, second, unlabelled;
    bool thorough; /* a plain sweep has already found nothing */
    int64_t tick_limit;
} prober;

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
    int32_t component = p->witness.component[variable_of(literal)];
    p->bound = w_add(p->bound, net->gain);
    p->witness.gaps.at[component] = w_sub(p->witness.gaps.at[component], net->gain);
    p->proven[component] = w_max(W_ZERO, w_sub(p->proven[component], net->gain));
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

static flow_outcome try_branch(prober *p, int32_t literal, weight enough, int_vector *labels) {
    flow_outcome outcome = network_assume(p->net, literal, enough, p->tick_limit);
    if (outcome == FLOW_MAXIMAL && labels == &p->first && is_refuted(p, w_sub(enough, p->net->gain)))
        outcome = FLOW_ENOUGH;
    int_vector reached = p->net->reached;
    p->net->reached = *labels;
    *labels = reached;
    network_retract(p->net);
    return outcome;
}

/* labels[0] is the assumption itself. The last labels are the farthest from it, so they say the most. */
static void remember_branch(prober *p, int_vector labels) {
    for (size_t i = 1; i < labels.size && i <= IMPLICATIONS_PER_BRANCH; i++)
        remember_implication(p->r, model_literal(p, labels.at[0]),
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

static void probe(prober *p, int32_t v) {
    const bool strict = p->r->strict;
    int32_t favoured = witness_literal(&p->witness, v), component = p->witness.component[v];
    weight gap = p->witness.gaps.at[component], gains[2];
    witness_check(&p->witness, component);
    for (int branch = 0; branch < 2; branch++) {
        int32_t literal = favoured ^ !branch;
        /* A tie with the witness drops the branch without it, unless every optimum must stay. */
        weight enough = branch ? UNLIMITED : strict ? gap : w_sub(gap, w_from(1));
        flow_outcome outcome = try_branch(p, literal, enough, branch ? &p->second : &p->first);
        gains[branch] = p->net->gain;
        if (outcome == FLOW_ABANDONED) return;
        /* Labels that need no flow are a weak persistency. */
        if (outcome == FLOW_ENOUGH || (!strict && w_is_zero(gains[branch]))) {
            settle(p, outcome == FLOW_ENOUGH ? favoured : literal);
            return;
        }
        /* With nothing to compare and no better bound in sight, the other branch can wait. */
        if (!branch && !p->thorough && p->first.size == 1 && !w_less(p->proven[component], gains[0])) return;
    }
    p->proven[component] = w_max(p->proven[component], w_min(gains[0], gains[1]));
    compare_branches(p);
}

static int32_t position_of(int_vector ascending, int32_t variable) {
    size_t low = 0, high = ascending.size;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (ascending.at[middle] < variable) low = middle + 1;
        else high = middle;
    }
    return (int32_t)low;
}

/* Variables whose rows changed come first, then a sweep over those not yet probed in this epoch. */
static int32_t next_to_probe(prober *p, int32_t *swept) {
    model *m = &p->r->model;
    probing_memory *memory = &p->r->probing;
    int32_t v = next_listed(m, PROBING_LIST);
    for (; v == NO_NODE && *swept < p->net->size; ++*swept) {
        int32_t position = position_of(p->variables, memory->cursor);
        int32_t candidate = p->variables.at[position < p->net->size ? position : 0];
        memory->cursor = candidate + 1;
        rt_tick(m->rt, 8);
        if (remains(m, candidate) && memory->probed_in[candidate] != memory->epoch) v = candidate;
    }
    if (v == NO_NODE) return NO_NODE;
    memory->probed_in[v] = memory->epoch;
    return position_of(p->variables, v);
}

static void probe_for_a_turn(prober *p, int64_t start_ticks) {
    reducer *r = p->r;
    runtime *rt = r->model.rt;
    const int64_t paid_at = rt->ticks + (rt->ticks - start_ticks);
    const int64_t patience = scaled_ticks(r, PROBING_PATIENCE);
    int32_t swept = 0;
    while (!out_of_work(r) && r->probing.fruitless_ticks < patience) {
        int32_t before = r->model.num_remaining;
        int64_t ticks = rt->ticks;
        if (before < p->net->size && ticks > paid_at) break;
        int32_t v = next_to_probe(p, &swept);
        if (v == NO_NODE) break;
        p->tick_limit = r->tick_limit < ticks + patience ? r->tick_limit : ticks + patience;
        if (!p->settled[v]) probe(p, v);
        r->probing.fruitless_ticks += rt->ticks - ticks;
        if (r->model.num_remaining < before) r->probing.fruitless_ticks = 0;
    }
}

static void probe_network(reducer *r, network *net, int_vector variables, int64_t start_ticks,
                          bool thorough) {
    runtime *rt = net->rt;
    uint8_t *state = RT_NEW(rt, uint8_t, net->size);
    for (int32_t i = 0; i < net->size; i++) state[i] = r->probing.witness[variables.at[i]];
    /* The witness carries over between turns, so a long search pays only once the model has shrunk. */
    bool search =
        !r->probing.searched_size || net->size < r->probing.searched_size - r->probing.searched_size / 8;
    if (search) r->probing.searched_size = net->size;
    prober p = {.r = r,
                .net = net,
                .variables = variables,
                .thorough = thorough,
                .witness = find_witness(net, state, search)};
    p.bound = w_twice(w_add(r->model.constant, network_bound(net)));
    p.proven = RT_ZEROED(rt, weight, p.witness.gaps.size);
    p.in_first = RT_ZEROED(rt, uint8_t, 2 * (size_t)net->size);
    p.settled = RT_ZEROED(rt, uint8_t, net->size);

    probe_for_a_turn(&p, start_ticks);

    for (size_t i = 0; i < p.witness.gaps.size; i++) p.bound = w_add(p.bound, p.proven[i]);
    r->bound = w_max(r->bound, w_half(p.bound));
    for (int32_t i = 0; i < net->size; i++) r->probing.witness[variables.at[i]] = state[i];
    void *blocks[] = {state, p.proven, p.in_first, p.settled, p.first.at, p.second.at, p.unlabelled.at};
    witness_destroy(&p.witness);
    RT_FREE_ALL(rt, blocks);
}

static void apply_probing(reducer *r) {
    model *m = &r->model;
    probing_memory *memory = &r->probing;
    const int64_t start_ticks = m->rt->ticks;
    const int32_t before = m->num_remaining;
    if (memory->fruitless_ticks >= scaled_ticks(r, PROBING_PATIENCE) && before > memory->epoch_size * 0.9)
        return;
    if (!memory->witness) {
        memory->witness = memset(RT_NEW(m->rt, uint8_t, m->reference), 1, (size_t)m->reference);
        memory->probed_in = RT_ZEROED(m->rt, int32_t, m->reference);
    }
    update_implications(r);
    if ((r->unfinished = m->num_remaining < before)) return;

    /* A model that has not changed gets one more sweep, with the implications that the last one found. */
    const bool is_repeat = before == memory->epoch_size;
    const size_t known = memory->implications.size;
    if (!is_repeat) memory->fruitless_ticks = 0;
    memory->epoch++;
    memory->epoch_size = before;

    int_vector variables = model_remaining(m);
    network *net = network_of_model(r, variables, memory->implications.at, known);
    if (fix_persistent(r, net, variables)) probe_network(r, net, variables, start_ticks, is_repeat);
    network_destroy(net);
    r->unfinished = m->num_remaining < before || (!is_repeat && memory->implications.size > known);
}
