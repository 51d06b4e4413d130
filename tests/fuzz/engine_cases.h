/* Turns any string of bytes into a model and options. When the bytes run out, their hash goes on. */
#ifndef ENGINE_CASES_H
#define ENGINE_CASES_H

#include <math.h>
#include <string.h>

#include "dwave_persist.h"
#include "engine_oracle.h"

typedef struct choices {
    const uint8_t *bytes;
    size_t left;
    uint64_t hash;
} choices;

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

/* A number below `count`, which is at most 256. */
static int choose(choices *c, int count) {
    const uint8_t byte = (uint8_t)(c->left ? *c->bytes++ : c->hash >> 56);
    c->left -= c->left > 0;
    c->hash = (c->hash ^ c->hash >> 29) * UINT64_C(0xBF58476D1CE4E5B9) + byte + 1;
    return byte % count;
}

#define CHOOSE_FROM(c, array) (array)[choose(c, (int)(sizeof(array) / sizeof *(array)))]

/* Narrow ranges give ties. Constant couplings give cuts, and independent sets with negative fields. */
static const int COUPLING_RANGES[][2] = {{-1, 1}, {-1, 1},  {1, 1},  {2, 2},    {-2, 2},     {-3, 3},
                                         {1, 3},  {-3, -1}, {-9, 9}, {10, 100}, {-127, 127}, {-127, -100}};
static const int FIELD_RANGES[][2] = {{0, 0},   {0, 0},  {-1, 1}, {-1, -1},  {-2, 2},
                                      {-3, -1}, {-5, 5}, {-9, 9}, {-60, -1}, {-127, 127}};

static integer choose_weight(choices *c, const int range[2]) {
    return range[0] + choose(c, range[1] - range[0] + 1);
}

static void add_coupling(polynomial *f, int row, int column, integer bias) {
    f->rows[f->num_couplings] = row;
    f->columns[f->num_couplings] = column;
    f->quadratic[f->num_couplings++] = bias;
}

/* Each variable may touch the first few, which are hubs, and those in a band before it. */
static void choose_terms(choices *c, polynomial *f) {
    const int shape = choose(c, 16);
    const bool is_long = shape < 3, is_very_long = shape == 0;
    const int hubs = is_long ? choose(c, is_very_long ? 6 : 3) : 0;
    const int band = is_very_long ? choose(c, 4) : is_long ? 1 + choose(c, 8) : 14;
    const int density = 2 + choose(c, 7), field_density = choose(c, 2) ? 8 : 1 + choose(c, 4);
    const int *couplings = CHOOSE_FROM(c, COUPLING_RANGES), *fields = CHOOSE_FROM(c, FIELD_RANGES);
    f->num_variables = is_very_long ? choose(c, 255) : is_long ? 12 + choose(c, 36) : 3 + choose(c, 11);
    f->num_couplings = 0;
    f->constant = 0;
    for (int v = 0; v < f->num_variables; v++) {
        f->linear[v] = choose(c, 8) < field_density ? choose_weight(c, fields) : 0;
        for (int u = 0; u < v; u++) {
            if ((u >= hubs && u < v - band) || choose(c, 8) >= density) continue;
            add_coupling(f, v, u, choose_weight(c, couplings));
        }
    }
}

/* Many small fields at one end must flow through strong couplings to the other, which makes for long
 * paths. A few weak couplings add frustration. */
static void choose_pipeline(choices *c, polynomial *f) {
    const int strength = 20 + choose(c, 200), frustration = choose(c, 8);
    *f = (polynomial){.num_variables = 150 + choose(c, 100)};
    for (int v = 0; v < f->num_variables; v++) {
        f->linear[v] = (2 * v < f->num_variables ? 1 : -1) * (1 + choose(c, 2));
        for (int u = v < 2 ? 0 : v - 2; u < v; u++) {
            if (u < v - 1 && choose(c, 64) >= frustration) continue;
            add_coupling(f, v, u, u < v - 1 ? 1 + choose(c, 3) : -strength - choose(c, 50));
        }
    }
}

/* An independent set in a dense graph. Choosing a vertex labels most others, so probing looks deeper. */
static void choose_conflicts(choices *c, polynomial *f) {
    const int heaviest = 1 + choose(c, 2) * choose(c, 9), density = 7 + choose(c, 5);
    *f = (polynomial){.num_variables = 12 + choose(c, 4)};
    for (int v = 0; v < f->num_variables; v++) {
        f->linear[v] = -4 - choose(c, heaviest);
        for (int u = 0; u < v; u++) {
            if (choose(c, 16) >= density) continue;
            add_coupling(f, v, u, 4 + heaviest);
        }
    }
}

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

static unsigned rule_bit(const char *name) {
    int number = 0;
    while (strcmp(dp_rule_name(number), name)) number++;
    return 1u << number;
}

static dp_options choose_options(choices *c) {
    static const double EFFORTS[] = {1, 1, 1, 1, INFINITY, INFINITY, 1e-3, 1e-4, 2e-5, 3e-6};
    const unsigned all = (1u << count_rules()) - 1, subset = (unsigned)choose(c, 256) & all;
    const unsigned one = 1u << choose(c, count_rules()), probing = rule_bit("probing");
    /* Elimination alone solves any small model, so it is mostly left out. */
    const unsigned masks[] = {all, subset,  subset,        one,
                              one, probing, probing | one, (subset | probing) & ~rule_bit("elimination")};
    dp_options options = {.rules = CHOOSE_FROM(c, masks)};
    options.strict = choose(c, 2);
    options.keep_structure = choose(c, 4) == 1;
    options.effort = CHOOSE_FROM(c, EFFORTS);
    /* The clock is first read after a fixed amount of work, so this limit always cuts at the same point. */
    options.time_limit = choose(c, 8) == 1 ? 1e-9 : INFINITY;
    return options;
}

static void choose_case(choices *c, engine_case *out) {
    polynomial *f = &out->terms;
    out->options = choose_options(c);
    out->failing_allocation = choose(c, 16) == 1 ? 1 + choose(c, 128) : 0;
    const bool binary = choose(c, 2), exact = choose(c, 4) == 1;
    out->exponent = exact ? 0 : 6 * (choose(c, 256) - 128);
    const bool wants_noise = !exact && choose(c, 8) == 1;
    const int family = choose(c, 128);
    if (binary && family >= 112) choose_conflicts(c, f);
    else if (!binary && family == 127) choose_pipeline(c, f);
    else choose_terms(c, f);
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
