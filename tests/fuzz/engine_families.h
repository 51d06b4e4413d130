/* The kinds of random model. To add one, write its function and give it a row in FAMILIES. */
#ifndef ENGINE_FAMILIES_H
#define ENGINE_FAMILIES_H

#include "choices.h"
#include "engine_oracle.h"
#include "one_hot_family.h"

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

/* Too wide for elimination until probing has thinned it, and with a fringe of low degree. */
static void choose_medium(choices *c, polynomial *f) {
    const int band = 12 + choose(c, 2), core = 20 + choose(c, 10), range = choose(c, 2) ? 3 : 60;
    const int couplings[2] = {-range, range}, field_scale = 1 + choose(c, 3);
    *f = (polynomial){.num_variables = core + choose(c, 20)};
    for (int v = 0; v < f->num_variables; v++) {
        f->linear[v] = choose_weight(c, couplings) * (v < core ? field_scale : 1);
        for (int u = v < band ? 0 : v - band; u < v; u++) {
            if (v < core ? choose(c, 8) == 0 : u < v - 4 || choose(c, 4) == 0) continue;
            add_coupling(f, v, u, choose_weight(c, couplings));
        }
    }
}

typedef enum vartype { EITHER, SPIN, BINARY } vartype;

typedef struct family {
    void (*choose)(choices *c, polynomial *f);
    vartype vartype;
    int share;           /* of all cases; the shares add up to at most 256 */
    bool uses_all_rules; /* at effort 1 */
    bool has_groups;
} family;

static const family FAMILIES[] = {
    {choose_terms, EITHER, 160, false, false},      {choose_conflicts, BINARY, 12, false, false},
    {choose_pipeline, SPIN, 1, false, false},       {choose_medium, SPIN, 1, true, false},
    {choose_one_hot_bits, BINARY, 48, false, true}, {choose_one_hot_spins, SPIN, 32, false, true},
};

static const family *choose_family(choices *c) {
    int total = 0;
    for (size_t i = 0; i < sizeof FAMILIES / sizeof *FAMILIES; i++) total += FAMILIES[i].share;
    const family *chosen = FAMILIES;
    for (int left = choose(c, total); left >= chosen->share; chosen++) left -= chosen->share;
    return chosen;
}

#endif
