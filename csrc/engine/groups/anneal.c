/* Simulated annealing in which a move gives a group another label, so no move crosses a penalty. It works in
 * integers, to take the same course on every machine. */
#include "engine/groups/anneal.h"

#include <stdlib.h>
#include <string.h>

enum { NUM_GAPS = 256, MOST_LEVELS = 40, MOST_DESCENTS = STRESSED ? 0 : 30 };

typedef struct annealer {
    labelling *l;
    label_graph *g;
    int32_t *at, *best;
    int64_t *field; /* what each label costs beside the other groups' labels */
    int64_t energy, best_energy;
} annealer;

static inline void spread_label(annealer *a, int32_t label, int64_t sign) {
    const label_graph *g = a->g;
    for (size_t k = g->first_arc[label]; k < g->first_arc[label + 1]; k++)
        a->field[g->arcs.at[k].to] += sign * g->arcs.at[k].cost;
    rt_tick(a->l->rt, 2 + (int64_t)(g->first_arc[label + 1] - g->first_arc[label]) / 2);
}

/* About -temperature * log2 of a uniform number, with the logarithm linear between powers of two. */
static inline int64_t tolerated_rise(labelling *l, int64_t temperature) {
    uint64_t bits = next_random(l) | UINT64_C(1) << 15;
    int64_t rise = (temperature >> 8) * (int64_t)(bits >> 56);
    for (; !(bits & 1); bits >>= 1) rise += temperature;
    return rise;
}

/* Offers each group its labels in turn. Returns whether any moved. */
static bool sweep_labels(annealer *a, int64_t temperature) {
    const label_graph *g = a->g;
    const int64_t *field = a->field;
    bool moved = false;
    for (int32_t i = 0; i < g->size; i++) {
        const int32_t first = g->first[i], end = g->first[i + 1], old = a->at[i];
        int32_t chosen = old,
                label = first + (int32_t)((next_random(a->l) >> 32) * (uint64_t)(end - first) >> 32);
        for (int32_t k = first; k < end; k++, label = label + 1 < end ? label + 1 : first) {
            const int64_t rise = field[label] - field[chosen];
            if (label == old || rise >= 12 * temperature) continue;
            if (rise < 0 || rise <= tolerated_rise(a->l, temperature)) chosen = label;
        }
        if (chosen == old) continue;
        a->energy += field[chosen] - field[old];
        spread_label(a, old, -1);
        spread_label(a, a->at[i] = chosen, 1);
        moved = true;
    }
    rt_tick(a->l->rt, 4 * (int64_t)g->size + 2 * (int64_t)g->first[g->size]);
    if (a->energy < a->best_energy) {
        a->best_energy = a->energy;
        memcpy(a->best, a->at, (size_t)g->size * sizeof *a->at);
    }
    return moved;
}

static void descend_labels(annealer *a) {
    for (int pass = 0; pass < MOST_DESCENTS && sweep_labels(a, 0); pass++) continue;
}

static int by_size(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

/* A sorted sample of what moves would cost. Returns their number. */
static size_t sample_rises(annealer *a, int64_t *rises) {
    const label_graph *g = a->g;
    size_t count = 0;
    for (int k = 0; k < NUM_GAPS && k < 2 * g->first[g->size]; k++) {
        const uint64_t bits = next_random(a->l);
        const int32_t i = (int32_t)((bits >> 32) % (uint64_t)g->size), labels = g->first[i + 1] - g->first[i];
        rises[count] =
            a->field[g->first[i] + (int32_t)((uint32_t)bits % (uint32_t)labels)] - a->field[a->at[i]];
        count += rises[count] > 0;
    }
    qsort(rises, count, sizeof *rises, by_size);
    rt_tick(a->l->rt, 30 * (int64_t)count);
    return count;
}

/* From a temperature at which a middling move is sometimes made, to one at which the cheap ones are not. */
static void cool(annealer *a, int64_t goal, int64_t ticks) {
    int64_t rises[NUM_GAPS];
    const size_t count = sample_rises(a, rises);
    if (!count) return;
    const int64_t hottest = rises[count / 2] / 5 + 1, coldest = rises[count / 32] / 12;
    int levels = 1;
    for (int64_t t = hottest; t > coldest && levels < MOST_LEVELS; t -= t / 6 + 1) levels++;
    const int64_t start = a->l->rt->ticks;
    int64_t temperature = hottest;
    a->best_energy = INT64_MAX; /* a worse state may still be better in places */
    for (int level = 1; level <= levels; level++, temperature -= temperature / 6 + (temperature > 0)) {
        while (!is_past(a->l, start + ticks / levels * level) && a->best_energy > goal)
            sweep_labels(a, temperature);
    }
    sweep_labels(a, 0);
    descend_labels(a);
}

void anneal_labels(labelling *l, label_graph *g, int32_t *at, int64_t goal, int64_t ticks) {
    annealer a = {l, g, RT_NEW(l->rt, int32_t, g->size), at, g->cost, 0, 0};
    for (int32_t i = 0; i < g->size; i++) {
        a.energy += a.field[a.at[i] = at[i]];
        spread_label(&a, at[i], 1);
    }
    a.best_energy = a.energy;
    descend_labels(&a);
    if (a.energy > goal && !STRESSED && ticks > 0) cool(&a, goal, ticks);
    rt_free(l->rt, a.at);
}
