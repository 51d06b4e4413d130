/* A libFuzzer target that holds the reduction engine to its promises. See run_engine.sh. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine_cases.h"

#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))

enum { RANDOM_STATES = 16, MOST_STATES = 1 + MOST_VARIABLES + MOST_COUPLINGS + RANDOM_STATES };

/* Read by random_models.c. */
int64_t models_by_rule[DP_MAX_RULES], models_by_group_step[DP_NUM_GROUP_STEPS], models_too_wide,
    models_probed_and_eliminated;

static void fail(const char *condition, int line) {
    fprintf(stderr, "fuzz_engine.c:%d: broken: %s\n", line, condition);
    abort();
}

static integer from_wide(dp_wide x) { return (integer)x.high * ((integer)1 << 64) + x.low; }

/* The least integer, in the case's unit, that is not below value * 2^exponent. */
static integer round_up(const engine_case *c, dp_wide value, int exponent) {
    const integer x = from_wide(value);
    const int shift = exponent - c->exponent;
    return !x ? 0 : shift >= 0 ? x * ((integer)1 << shift) : -(-x >> -shift);
}

static void check_bound(const engine_case *c, dp_bound bound, minimum best) {
    REQUIRE(round_up(c, bound.value, bound.exponent) <= best.energy);
    REQUIRE((bound.dropped > 0) == c->has_noise);
}

static void check_minimum(const polynomial *f, const int8_t *forced, minimum best, bool strict) {
    minimum kept;
    if (!minimise(f, forced, &kept, NULL)) {
        models_too_wide++;
        return;
    }
    REQUIRE(kept.energy == best.energy);
    REQUIRE(!strict || kept.count == best.count);
}

static void check_roof_duality(const engine_case *c, minimum best) {
    int8_t values[MOST_VARIABLES];
    dp_bound bound;
    REQUIRE(dp_roof_duality(NULL, &c->model, c->options.strict, values, &bound) == DP_OK);
    check_bound(c, bound, best);
    check_minimum(&c->energy, values, best, c->options.strict);
}

/* The reduced coefficients are rounded, so the exact ones are read off the energies of expanded states:
 * those with no bit set, with one, and with the two of each coupling. Random states follow. */
static int list_states(const dp_model *reduced, choices *source, int8_t *states) {
    const int n = (int)reduced->num_variables, m = (int)reduced->num_couplings;
    const int count = 1 + n + m + RANDOM_STATES;
    memset(states, reduced->binary ? 0 : -1, (size_t)(count * n));
    for (int v = 0; v < n; v++) states[(1 + v) * n + v] = 1;
    for (int i = 0; i < m; i++)
        states[(1 + n + i) * n + reduced->rows[i]] = states[(1 + n + i) * n + reduced->columns[i]] = 1;
    for (int i = (1 + n + m) * n; i < count * n; i++)
        if (choose(source, 2)) states[i] = 1;
    return count;
}

static void read_polynomial(const engine_case *c, const dp_model *reduced, const int8_t *expanded,
                            polynomial *f) {
    const int width = c->energy.num_variables;
    f->num_variables = (int)reduced->num_variables;
    f->num_couplings = (int)reduced->num_couplings;
    f->constant = evaluate(&c->energy, expanded);
    for (int v = 0; v < f->num_variables; v++)
        f->linear[v] = evaluate(&c->energy, expanded += width) - f->constant;
    for (int i = 0; i < f->num_couplings; i++) {
        const int32_t u = f->rows[i] = reduced->rows[i], v = f->columns[i] = reduced->columns[i];
        REQUIRE(u > v && (!i || u > f->rows[i - 1] || (u == f->rows[i - 1] && v > f->columns[i - 1])));
        f->quadratic[i] = evaluate(&c->energy, expanded += width) - f->constant - f->linear[u] - f->linear[v];
        REQUIRE(f->quadratic[i] != 0);
    }
}

static void check_rounded_once(const engine_case *c, const dp_reduction *result, const polynomial *f) {
    const bool spin = !c->model.binary;
    const int exponent = c->exponent - 2 * spin;
    integer linear[MOST_VARIABLES], offset = f->constant * (spin ? 4 : 1);
    for (int v = 0; v < f->num_variables; v++) {
        linear[v] = f->linear[v] * (spin ? 2 : 1);
        if (spin) offset += linear[v];
    }
    for (int i = 0; i < f->num_couplings; i++) {
        REQUIRE(result->reduced.quadratic[i] == ldexp((double)f->quadratic[i], exponent));
        if (!spin) continue;
        linear[f->rows[i]] += f->quadratic[i];
        linear[f->columns[i]] += f->quadratic[i];
        offset += f->quadratic[i];
    }
    for (int v = 0; v < f->num_variables; v++)
        REQUIRE(result->reduced.linear[v] == ldexp((double)linear[v], exponent));
    REQUIRE(round_up(c, result->offset, result->bound.exponent + 2 * spin) == offset);
}

static void check_aliases(const engine_case *c, const dp_reduction *result, const int8_t *state) {
    for (int v = 0; v < c->energy.num_variables; v++) {
        const int32_t alias = result->aliases[v], leader = alias >> 1;
        if (alias < 0) continue;
        const bool is_fixed = leader == c->energy.num_variables;
        REQUIRE(is_fixed || result->aliases[leader] == 2 * leader);
        REQUIRE((state[v] > 0) == ((is_fixed || state[leader] > 0) ^ (alias & 1)));
    }
}

static void check_subgraph(const polynomial *whole, const dp_reduction *result) {
    for (int i = 0, at = 0; i < result->reduced.num_couplings; i++) {
        const int32_t u = result->remaining[result->reduced.rows[i]];
        const int32_t v = result->remaining[result->reduced.columns[i]];
        while (at < whole->num_couplings && (whole->rows[at] != u || whole->columns[at] != v)) at++;
        REQUIRE(at < whole->num_couplings);
    }
}

static void check_reduction(const engine_case *c, const dp_reduction *result, minimum best, choices *source) {
    static int8_t states[MOST_STATES * MOST_VARIABLES], expanded[sizeof states], projected[sizeof states];
    static polynomial reduced;
    const int n = c->energy.num_variables, left = (int)result->reduced.num_variables;
    int32_t everything[MOST_VARIABLES];
    for (int v = 0; v < n; v++) everything[v] = v;
    const int count = list_states(&result->reduced, source, states);
    const dp_samples small = {states, result->remaining, left}, whole = {expanded, everything, n};
    const dp_samples back = {projected, result->remaining, left};
    REQUIRE(!dp_replay(NULL, &c->model, result->expansion, result->num_expansion_steps, count, &small, &whole,
                       NULL));
    REQUIRE(!dp_replay(NULL, &c->model, result->projection, result->num_projection_steps, count, &whole,
                       &back, NULL));
    REQUIRE(!memcmp(states, projected, (size_t)(count * left)));

    read_polynomial(c, &result->reduced, expanded, &reduced);
    for (int row = count - RANDOM_STATES; row < count; row++) {
        REQUIRE(evaluate(&reduced, states + row * left) == evaluate(&c->energy, expanded + row * n));
        check_aliases(c, result, expanded + row * n);
    }
    check_rounded_once(c, result, &reduced);
    /* Expansion keeps energies and is one to one, so equally many ground states are the same ones. */
    check_minimum(&reduced, NULL, best, c->options.strict);
    check_bound(c, result->bound, best);
    if (c->options.keep_structure) check_subgraph(&c->terms, result);

    int64_t removed = 0;
    for (int rule = 0; rule < DP_MAX_RULES; rule++) {
        REQUIRE(c->options.rules >> rule & 1 || !result->removed[rule]);
        removed += result->removed[rule];
        models_by_rule[rule] += result->removed[rule] > 0;
    }
    for (int step = 0; step < DP_NUM_GROUP_STEPS; step++)
        models_by_group_step[step] += result->groups.successes[step] > 0;
    REQUIRE(removed == n - left);
    models_probed_and_eliminated +=
        n >= 20 && result->removed[find_rule("probing")] && result->removed[find_rule("elimination")];
}

static int count_down(void *user, size_t bytes) {
    (void)bytes;
    return --*(int *)user != 0;
}

static int minimise_remainder(void *user, const dp_model *now, int8_t *state) {
    static polynomial f;
    (void)user;
    f.num_variables = (int)now->num_variables;
    f.num_couplings = 0;
    f.constant = 0;
    for (int v = 0; v < f.num_variables; v++) f.linear[v] = from_wide(now->exact[v]);
    for (int i = 0; i < now->num_couplings; i++)
        add_coupling(&f, now->rows[i], now->columns[i], from_wide(now->exact[f.num_variables + i]));
    convert_to_bits(&f);
    minimum best;
    return minimise(&f, NULL, &best, state);
}

static void name_faulty_step(void *user, const char *rule, int32_t variable, const char *fault) {
    (void)user;
    fprintf(stderr, "rule %s %s, at variable %d\n", rule, fault, (int)variable);
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static engine_case c;
    choices source = {bytes, size, 0};
    choose_case(&source, &c);
    minimum best;
    int8_t optimum[MOST_VARIABLES];
    REQUIRE(minimise(&c.energy, NULL, &best, optimum) && evaluate(&c.energy, optimum) == best.energy);
    const dp_known_optimum known = {optimum, minimise_remainder, name_faulty_step, NULL};
    c.options.known = &known;
    check_roof_duality(&c, best);

    int countdown = c.failing_allocation;
    const dp_host host = {NULL, count_down, &countdown};
    dp_reduction result;
    dp_status status = dp_reduce(&host, &c.model, &c.options, &result);
    const bool was_refused = c.failing_allocation && countdown <= 0;
    REQUIRE(status == (was_refused ? DP_NO_MEMORY : DP_OK));
    if (was_refused) REQUIRE(dp_reduce(NULL, &c.model, &c.options, &result) == DP_OK);
    check_reduction(&c, &result, best, &source);
    dp_release_reduction(&result);
    return 0;
}
