/* Probing with flows, in turns. Each builds one network, and probes its variables on top of it.
 *
 * Merges hold in every optimum, so the network stays a faithful model without them. A turn ends once it
 * has removed something and paid for its network; the cheaper rules then go first. */
#include "engine/rules/probing.h"

#include "engine/rules/probing/branches.h"
#include "engine/rules/probing/patience.h"

enum { SETUPS_PER_TURN = 3 };

/* What probing remembers between its turns. */
typedef struct probing_memory {
    implication_set implications;
    int32_t searched_size; /* the number of variables at the last long search for a witness */
    int32_t *probed_in;    /* the epoch of each variable's last probe */
    int32_t epoch;         /* grows whenever a probe could have a new outcome */
    int32_t epoch_size;    /* the number of variables in this epoch */
    int32_t cursor;        /* the sweep goes on from this variable */
    patience patience;
} probing_memory;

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
static int32_t next_to_probe(prober *p, probing_memory *memory, int32_t *swept) {
    model *m = &p->r->model;
    int32_t v = next_listed(m, p->r->list);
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

static void probe_and_book(prober *p, probing_memory *memory, int32_t v) {
    reducer *r = p->r;
    model *m = &r->model;
    const int32_t before = m->num_remaining;
    const int64_t start = m->rt->ticks;
    const bool blind = is_blind(m, p->variables.at[v], p->witness.gaps.at[p->witness.component[v]]);
    const int64_t allowed = ticks_for_probe(r, &memory->patience, blind);
    if (!allowed) return;
    p->tick_limit = r->tick_limit < start + allowed ? r->tick_limit : start + allowed;
    p->first.size = p->second.size = 0;
    probe(p, v);
    const size_t labels = p->first.size - (p->first.size > 0) + p->second.size - (p->second.size > 0);
    book_probe(r, &memory->patience,
               (probe_report){m->rt->ticks - start, labels, before - m->num_remaining, blind});
}

static void probe_for_a_turn(prober *p, probing_memory *memory, int64_t start_ticks) {
    reducer *r = p->r;
    const runtime *rt = r->model.rt;
    const int64_t setup = rt->ticks - start_ticks, paid_at = rt->ticks + SETUPS_PER_TURN * setup;
    int32_t swept = 0;
    while (!out_of_work(r) && has_patience(r, &memory->patience)) {
        if (r->model.num_remaining < p->net->size && rt->ticks > paid_at) break;
        const int32_t v = next_to_probe(p, memory, &swept);
        if (v == NO_NODE) break;
        if (!p->settled[v]) probe_and_book(p, memory, v);
    }
    memory->patience.debt += setup;
}

/* Offers the witness as the incumbent. Without excess, the network also bounds each component by
 * -sum |J|; returns the claim made for each. */
static bound_claim *report_components(prober *p) {
    model *m = &p->r->model;
    const witness *w = &p->witness;
    bound_claim *claims = RT_NEW(m->rt, bound_claim, w->gaps.size);
    int32_t *nodes = RT_NEW(m->rt, int32_t, p->net->size);
    uint8_t *negative = RT_NEW(m->rt, uint8_t, p->net->size);
    for (int32_t i = 0; i < p->net->size; i++) {
        nodes[i] = p->variables.at[w->members[i]];
        negative[i] = w->negative[w->members[i]];
    }
    for (size_t i = 0; i < w->gaps.size; i++) {
        const component c = {nodes + w->starts.at[i], (size_t)(w->starts.at[i + 1] - w->starts.at[i])};
        incumbent_offer(m, c, negative + w->starts.at[i]);
        claims[i] = bound_raise(m, c, w_neg(coupling_total(m, c)));
    }
    rt_free(m->rt, nodes);
    rt_free(m->rt, negative);
    return claims;
}

static void probe_network(reducer *r, probing_memory *memory, network *net, int_vector variables,
                          int64_t start_ticks, bool thorough) {
    model *m = &r->model;
    runtime *rt = net->rt;
    uint8_t *state = RT_NEW(rt, uint8_t, net->size);
    for (int32_t i = 0; i < net->size; i++) state[i] = is_negative(incumbent_literal(m, variables.at[i]));
    /* The witness carries over between turns, so a long search pays only once the model has shrunk. */
    bool search = !memory->searched_size || net->size < memory->searched_size - memory->searched_size / 8;
    if (search) memory->searched_size = net->size;
    prober p = {.r = r,
                .implications = &memory->implications,
                .net = net,
                .variables = variables,
                .thorough = thorough,
                .witness = find_witness(net, state, search)};
    p.settled_gain = RT_ZEROED(rt, weight, p.witness.gaps.size);
    p.proven = RT_ZEROED(rt, weight, p.witness.gaps.size);
    p.in_first = RT_ZEROED(rt, uint8_t, 2 * (size_t)net->size);
    p.settled = RT_ZEROED(rt, uint8_t, net->size);

    weight twice_bound = w_twice(w_add(m->constant, network_bound(net)));
    bound_claim *claims = report_components(&p);

    probe_for_a_turn(&p, memory, start_ticks);

    for (size_t i = 0; i < p.witness.gaps.size; i++) {
        const weight gain = w_add(p.settled_gain[i], p.proven[i]);
        twice_bound = w_add(twice_bound, gain);
        bound_improve(m, claims[i], w_half(gain));
    }
    bound_raise_whole(m, w_half(twice_bound));
    void *blocks[] = {state,     claims,     p.settled_gain, p.proven,       p.in_first,
                      p.settled, p.first.at, p.second.at,    p.unlabelled.at};
    witness_destroy(&p.witness);
    RT_FREE_ALL(rt, blocks);
}

void apply_probing(reducer *r) {
    model *m = &r->model;
    probing_memory *memory = stage_memory(r, sizeof(probing_memory));
    const int64_t start_ticks = m->rt->ticks;
    const int32_t before = m->num_remaining;
    const bool gave_up = memory->probed_in && !has_patience(r, &memory->patience);
    if ((r->cut_short = is_too_dense(r) || (gave_up && before > memory->epoch_size * 0.9))) return;
    if (!memory->probed_in) {
        memory->probed_in = RT_ZEROED(m->rt, int32_t, m->reference);
        memory->patience.first_size = before;
    }
    if (gave_up) memory->patience = (patience){.first_size = memory->patience.first_size};
    update_implications(m, &memory->implications);
    if ((r->unfinished = m->num_remaining < before)) return;

    /* A model that has not changed gets one more sweep, with the implications that the last one found. */
    const bool is_repeat = before == memory->epoch_size;
    const size_t known = memory->implications.list.size;
    if (!is_repeat) memory->patience.fruitless_ticks = 0;
    memory->epoch++;
    memory->epoch_size = before;

    int_vector variables = model_remaining(m);
    network *net = network_of_model(r, variables, memory->implications.list.at, known);
    if (fix_persistent(r, net, variables)) probe_network(r, memory, net, variables, start_ticks, is_repeat);
    network_destroy(net);
    r->cut_short = !has_patience(r, &memory->patience);
    r->unfinished = m->num_remaining < before || (!is_repeat && memory->implications.list.size > known);
}
