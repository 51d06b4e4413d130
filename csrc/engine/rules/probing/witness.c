/* The incumbent as a state of a network without excess, improved by a short tabu search, for the bound test.
 *
 * Its gap is its energy above the network's bound: twice the residuals of the arcs that it violates.
 * Components are independent, so each has its own gap. */
#include "engine/rules/probing/witness.h"

#include "engine/debug.h"

enum {
    TABU_PASSES = STRESSED ? 0 : 12,
    TABU_STEPS_PER_VARIABLE = 4,
    MOST_EXTRA_TICKS = STRESSED ? 20 : 200000,
    SHORTEST_TENURE = 4,
    TENURE_SPREAD = 12
};

static inline bool witness_agrees(const witness *w, int32_t literal) {
    return w->negative[variable_of(literal)] == is_negative(literal);
}

/* What one coupling adds to the change in the gap when the true literal at its tail turns false. */
static inline weight arc_flip_cost(const witness *w, arc out) {
    const weight *residual = w->net->residual;
    return w_twice(witness_agrees(w, out.head) ? residual[out.slot ^ 1] : w_neg(residual[out.slot]));
}

static weight flip_cost(const witness *w, int32_t v) {
    int32_t literal = witness_literal(w, v);
    weight cost = W_ZERO;
    FOR_ARCS(out, w->net, literal) cost = w_add(cost, arc_flip_cost(w, out));
    rt_tick(w->net->rt, 2 + network_degree(w->net, literal));
    return cost;
}

/* A variable's share of the gap. Each violated arc is met twice, once as its mirror. */
static weight violated_at(const witness *w, int32_t v) {
    int32_t literal = witness_literal(w, v);
    weight sum = W_ZERO;
    FOR_ARCS(out, w->net, literal) {
        if (!witness_agrees(w, out.head)) sum = w_add(sum, w->net->residual[out.slot]);
    }
    return sum;
}

void witness_accept(witness *w, int32_t literal) {
    int32_t v = variable_of(literal);
    if (witness_agrees(w, literal)) return;
    weight *gap = &w->gaps.at[w->component[v]];
    *gap = w_add(*gap, flip_cost(w, v));
    w->negative[v] ^= 1;
}

void witness_check(const witness *w, int32_t id) {
#ifdef DP_DEBUG
    if (w->net->size + w->net->num_slots > CHECK_EACH_STEP_UP_TO) return;
    weight gap = W_ZERO;
    for (int32_t i = w->starts.at[id]; i < w->starts.at[id + 1]; i++)
        gap = w_add(gap, violated_at(w, w->members[i]));
    assert(w_equal(gap, w->gaps.at[id]));
#else
    (void)w, (void)id;
#endif
}

typedef struct tabu_search {
    weight *cost;   /* of flipping each variable */
    int32_t *until; /* the step until which it may not flip back */
    int_vector since_best;
    bool descent_only;
} tabu_search;

static void tabu_flip(witness *w, tabu_search *t, int32_t v) {
    const weight *residual = w->net->residual;
    w->negative[v] ^= 1;
    t->cost[v] = w_neg(t->cost[v]);
    int32_t literal = witness_literal(w, v);
    FOR_ARCS(out, w->net, literal) {
        weight *cost = &t->cost[variable_of(out.head)];
        weight both_ways = w_twice(w_add(residual[out.slot], residual[out.slot ^ 1]));
        *cost = w_add(*cost, w_neg_if(both_ways, !witness_agrees(w, out.head)));
    }
    rt_tick(w->net->rt, 2 * (int64_t)network_degree(w->net, literal));
}

/* The most that a branch against the witness can add to the bound: it cuts no more than its own arcs. */
static weight largest_gain(const witness *w, const int32_t *members, int32_t size) {
    weight largest = W_ZERO;
    for (int32_t i = 0; i < size; i++) {
        const int32_t literal = witness_literal(w, members[i]) ^ 1;
        weight gain = W_ZERO;
        FOR_ARCS(out, w->net, literal) gain = w_add(gain, w->net->residual[out.slot]);
        largest = w_max(largest, gain);
    }
    return largest;
}

static weight descend(witness *w, tabu_search *t, const int32_t *members, int32_t size,
                      int64_t *ticks_per_pass) {
    runtime *rt = w->net->rt;
    int64_t start = rt->ticks;
    weight gap = W_ZERO;
    for (int32_t i = 0; i < size; i++) {
        t->cost[members[i]] = flip_cost(w, members[i]);
        gap = w_add(gap, violated_at(w, members[i]));
    }
    *ticks_per_pass = rt->ticks - start;
    for (int pass = 0, improved = true; improved && pass < TABU_PASSES; pass++) {
        improved = false;
        for (int32_t i = 0; i < size; i++) {
            if (!w_is_negative(t->cost[members[i]])) continue;
            gap = w_add(gap, t->cost[members[i]]);
            tabu_flip(w, t, members[i]);
            improved = true;
        }
    }
    return gap;
}

/* Leaves the component in the best state seen, and returns its gap. */
static weight search_component(witness *w, tabu_search *t, const int32_t *members, int32_t size) {
    runtime *rt = w->net->rt;
    int64_t ticks_per_pass;
    weight gap = descend(w, t, members, size, &ticks_per_pass), best = gap;
    /* A search takes a fraction off the gap, which is of no use while the bound test is far out of reach. */
    if (t->descent_only || w_less(largest_gain(w, members, size), w_half(w_half(w_half(gap))))) return gap;
    int64_t extra = TABU_STEPS_PER_VARIABLE * (int64_t)size * size;
    int64_t limit =
        rt->ticks + TABU_PASSES * ticks_per_pass + (extra < MOST_EXTRA_TICKS ? extra : MOST_EXTRA_TICKS);
    uint64_t random = (uint64_t)size;
    for (int32_t step = 1; rt->ticks < limit && w_is_positive(best) && !rt->out_of_time; step++) {
        random = scramble(random);
        int32_t pick = members[random % (uint64_t)size];
        weight least = UNLIMITED, record = w_sub(best, gap);
        for (int32_t i = 0; i < size; i++) {
            int32_t v = members[i];
            if (w_less(t->cost[v], least) && (t->until[v] < step || w_less(t->cost[v], record)))
                least = t->cost[pick = v];
        }
        rt_tick(rt, size);
        gap = w_add(gap, t->cost[pick]);
        tabu_flip(w, t, pick);
        t->until[pick] = step + SHORTEST_TENURE + (int32_t)((random >> 32) % TENURE_SPREAD);
        VECTOR_PUSH(rt, t->since_best, pick);
        if (w_less(gap, best)) best = gap, t->since_best.size = 0;
    }
    while (t->since_best.size) w->negative[t->since_best.at[--t->since_best.size]] ^= 1;
    return best;
}

witness find_witness(network *net, uint8_t *negative, bool search) {
    runtime *rt = net->rt;
    witness w = {.net = net, .negative = negative, .component = RT_NEW(rt, int32_t, net->size)};
    tabu_search t = {.cost = RT_NEW(rt, weight, net->size),
                     .until = RT_ZEROED(rt, int32_t, net->size),
                     .descent_only = !search};
    int32_t *members = w.members = RT_NEW(rt, int32_t, net->size);
    VECTOR_PUSH(rt, w.starts, 0);
    for (int32_t v = 0; v < net->size; v++) w.component[v] = -1;
    for (int32_t start = 0; start < net->size; start++) {
        if (w.component[start] >= 0) continue;
        int32_t size = 0, id = (int32_t)w.gaps.size;
        w.component[members[size++] = start] = id;
        for (int32_t i = 0; i < size; i++) {
            int32_t literal = literal_of(members[i], false);
            FOR_ARCS(out, net, literal) {
                if (w.component[variable_of(out.head)] < 0)
                    w.component[members[size++] = variable_of(out.head)] = id;
            }
        }
        weight gap = search_component(&w, &t, members, size);
        VECTOR_PUSH(rt, w.gaps, gap);
        members += size;
        VECTOR_PUSH(rt, w.starts, (int32_t)(members - w.members));
    }
    void *blocks[] = {t.cost, t.until, t.since_best.at};
    RT_FREE_ALL(rt, blocks);
    return w;
}

void witness_destroy(witness *w) {
    void *blocks[] = {w->component, w->members, w->starts.at, w->gaps.at};
    RT_FREE_ALL(w->net->rt, blocks);
}
