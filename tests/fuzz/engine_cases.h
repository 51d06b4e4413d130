/* Turns any string of bytes into a model and options. */
#ifndef ENGINE_CASES_H
#define ENGINE_CASES_H

#include <math.h>
#include <string.h>

#include "dwave_persist.h"
#include "engine_families.h"

typedef struct engine_case {
    dp_model model;
    dp_options options;
    int failing_allocation; /* counted from 1; 0 for none */
    int exponent;           /* the model is `energy` times 2^exponent */
    bool has_noise;         /* and terms so small that they must be dropped */
    polynomial terms;       /* the coefficients, in the model's vartype */
    polynomial energy;      /* the same function in bits */
    double linear[MOST_VARIABLES], quadratic[MOST_COUPLINGS];
    dp_wide exact[MOST_VARIABLES + MOST_COUPLINGS];
} engine_case;

static integer *term_at(polynomial *f, int i) {
    return i < f->num_variables ? &f->linear[i] : &f->quadratic[i - f->num_variables];
}

/* Shifts most terms up, until their sum is at the edge of one width or anywhere below. */
static void spread_terms(choices *c, polynomial *f) {
    const int count = f->num_variables + f->num_couplings, mode = choose(c, 8);
    if (mode > 2) return;
    const int bits = mode == 0 ? 44 + choose(c, 15) : mode == 1 ? 118 - choose(c, 3) : 20 + choose(c, 99);
    const int shifted_share = 5 + choose(c, 4);
    integer sum = 1;
    for (int i = 0; i < count; i++) sum += *term_at(f, i) < 0 ? -*term_at(f, i) : *term_at(f, i);
    integer factor = 1;
    while ((2 * factor * sum) >> bits == 0) factor *= 2;
    for (int i = 0; i < count; i++)
        if (choose(c, 8) < shifted_share) *term_at(f, i) *= factor;
    /* A lone variable keeps the lowest bit in use. */
    f->linear[f->num_variables++] = 1;
}

/* s = 2 x - 1 */
static void convert_to_bits(polynomial *f) {
    for (int v = 0; v < f->num_variables; v++) {
        f->constant -= f->linear[v];
        f->linear[v] *= 2;
    }
    for (int i = 0; i < f->num_couplings; i++) {
        f->constant += f->quadratic[i];
        f->linear[f->rows[i]] -= 2 * f->quadratic[i];
        f->linear[f->columns[i]] -= 2 * f->quadratic[i];
        f->quadratic[i] *= 4;
    }
}

static int count_rules(void) {
    int count = 0;
    while (dp_rule_name(count)) count++;
    return count;
}

static int find_rule(const char *name) {
    int number = 0;
    while (strcmp(dp_rule_name(number), name)) number++;
    return number;
}

static dp_options choose_options(choices *c) {
    static const double EFFORTS[] = {1, 1, 1, 1, INFINITY, INFINITY, 1e-3, 1e-4, 2e-5, 3e-6};
    const unsigned all = (1u << count_rules()) - 1, subset = (unsigned)choose(c, 256) & all;
    const unsigned one = 1u << choose(c, count_rules()), probing = 1u << find_rule("probing");
    /* Elimination alone solves any small model, so it is mostly left out. */
    const unsigned masks[] = {
        all, subset,  subset,        one,
        one, probing, probing | one, (subset | probing) & ~(1u << find_rule("elimination"))};
    dp_options options = {.rules = CHOOSE_FROM(c, masks)};
    options.strict = choose(c, 2);
    options.keep_structure = choose(c, 4) == 1;
    options.effort = CHOOSE_FROM(c, EFFORTS);
    /* The clock is first read after a fixed amount of work, so this limit always cuts at the same point. */
    options.time_limit = choose(c, 8) == 1 ? 1e-9 : INFINITY;
    return options;
}

/* The cheap steps solve any small model, so most cases leave some out. */
static void aim_at_groups(choices *c, dp_options *options) {
    const unsigned groups = 1u << find_rule("groups"), skipped = (unsigned)choose(c, 256);
    options->rules = choose(c, 2) ? groups : options->rules | groups;
    options->skipped_group_steps =
        choose(c, 4) ? skipped | (unsigned)choose(c, 2) << DP_GROUP_ELIMINATION : 0;
    if (options->effort < 1 && choose(c, 2)) options->effort = choose(c, 2) ? 2 : 0.02;
}

static void choose_case(choices *c, engine_case *out) {
    polynomial *f = &out->terms;
    out->options = choose_options(c);
    out->failing_allocation = choose(c, 16) == 1 ? 1 + choose(c, 128) : 0;
    const family *kind = choose_family(c);
    if (kind->uses_all_rules) out->options.rules = (1u << count_rules()) - 1, out->options.effort = 1;
    if (kind->has_groups) aim_at_groups(c, &out->options);
    const bool binary = kind->vartype == EITHER ? choose(c, 2) : kind->vartype == BINARY;
    const bool exact = choose(c, 4) == 1;
    out->exponent = exact ? 0 : 6 * (choose(c, 256) - 128);
    const bool wants_noise = !exact && choose(c, 8) == 1;
    kind->choose(c, f);
    spread_terms(c, f);

    integer all_bits = 0;
    for (int i = 0; i < f->num_variables + f->num_couplings; i++) all_bits |= *term_at(f, i);
    out->has_noise = false;
    for (int i = 0; i < f->num_variables + f->num_couplings; i++) {
        const integer term = *term_at(f, i);
        const bool is_noise = wants_noise && all_bits && !term;
        double *value = i < f->num_variables ? &out->linear[i] : &out->quadratic[i - f->num_variables];
        *value = is_noise ? ldexp(-1, out->exponent - 200) : ldexp((double)term, out->exponent);
        out->exact[i] = (dp_wide){(uint64_t)term, (int64_t)(term >> 64)};
        out->has_noise |= is_noise;
    }
    out->model = (dp_model){.num_variables = f->num_variables,
                            .num_couplings = f->num_couplings,
                            .rows = f->rows,
                            .columns = f->columns,
                            .linear = out->linear,
                            .quadratic = out->quadratic,
                            .exact = exact ? out->exact : NULL,
                            .binary = binary};
    out->energy = *f;
    if (!binary) convert_to_bits(&out->energy);
}

#endif
