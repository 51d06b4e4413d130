/* Simulated annealing. A step is taken if it costs less than the temperature times an
 * exponential random number, which is the Metropolis rule without a call to exp. */
#include "anytime/landscape.h"

#include <math.h>
#include <string.h>

enum { NOISE_SIZE = 2048, BLOCK = 256, LONGEST_CHAIN = 12, TICKS_PER_FLIP = 12 };
/* A coupling is strong at a spin if it has this share of the largest one there. */
static const double STRONG = 0.4;
/* Taken off the noise of a step of several spins: were ties always taken, swaps would run in cycles. */
static const double RELUCTANCE = 0.3;

typedef struct walk {
    runtime *rt;
    dp_landscape model, strong; /* the second has only the strong couplings, and no fields */
    int8_t *spins;
    double *fields; /* the local ones */
    double *relief; /* the most that a neighbour's flip can take off the cost of flipping both */
    double energy;  /* relative to the start */
    uint64_t random;
    double *noise;
} walk;

static inline double cost(const walk *w, int32_t v) { return -2 * w->spins[v] * w->fields[v]; }

static inline void flip(walk *w, int32_t v) {
    const int32_t *restrict neighbours = w->model.neighbours;
    const double *restrict couplings = w->model.couplings;
    double *restrict fields = w->fields;
    const double change = -2 * w->spins[v];
    w->energy += change * fields[v];
    FOR_ARCS(arc, &w->model, v) fields[neighbours[arc]] += change * couplings[arc];
    w->rt->ticks += TICKS_PER_FLIP + degree_of(&w->model, v);
    w->spins[v] = (int8_t)-w->spins[v];
}

static void try_swap(walk *w, int32_t v, double allowed) {
    double least = allowed - cost(w, v);
    if (least + w->relief[v] <= 0) return;
    const double twice = 2 * w->spins[v];
    int32_t partner = -1;
    FOR_ARCS(arc, &w->strong, v) {
        const int32_t u = w->strong.neighbours[arc];
        const double after = -2 * w->spins[u] * (w->fields[u] - twice * w->strong.couplings[arc]);
        if (after < least) least = after, partner = u;
    }
    w->rt->ticks += TICKS_PER_FLIP + 2 * degree_of(&w->strong, v);
    if (partner >= 0) flip(w, v), flip(w, partner);
}

/* The strong neighbour of the chain whose flip gains most, or -1. The chain's first spin stays. */
static int32_t next_link(walk *w, const int32_t *chain, int length) {
    double least = 0;
    int32_t link = -1;
    for (int i = 0; i < length; i++) {
        FOR_ARCS(arc, &w->strong, chain[i]) {
            const int32_t u = w->strong.neighbours[arc];
            if (cost(w, u) < least && u != chain[0]) least = cost(w, u), link = u;
        }
        w->rt->ticks += TICKS_PER_FLIP + 2 * degree_of(&w->strong, chain[i]);
    }
    return link;
}

static void try_chain(walk *w, int32_t v, double allowed) {
    if (cost(w, v) >= allowed + 2 * w->relief[v]) return;
    const double before = w->energy;
    int32_t chain[LONGEST_CHAIN];
    int length = 0;
    do flip(w, chain[length++] = v);
    while (length < LONGEST_CHAIN && (v = next_link(w, chain, length)) >= 0);
    if (w->energy - before < allowed) return;
    while (length) flip(w, chain[--length]);
    w->energy = before;
}

/* One number from each quantile of the exponential distribution, shuffled. Each block of spins reads a
 * stretch of them from a random place, so the table's start is repeated at its end. */
static void make_noise(walk *w) {
    double *noise = w->noise = RT_ZEROED(w->rt, double, NOISE_SIZE + BLOCK);
    for (int i = 0; i < NOISE_SIZE; i++) {
        const int other = (int)(draw_uniform(&w->random) * (i + 1));
        noise[i] = noise[other];
        noise[other] = -log((i + draw_uniform(&w->random)) / NOISE_SIZE);
    }
    memcpy(noise + NOISE_SIZE, noise, BLOCK * sizeof *noise);
}

static void sweep(walk *w, dp_step_kind steps, double temperature) {
    for (int32_t first = 0; first < w->model.size && !w->rt->out_of_time; first += BLOCK) {
        const int32_t count = w->model.size - first < BLOCK ? w->model.size - first : BLOCK;
        const double *noise = w->noise + (int)(draw_uniform(&w->random) * NOISE_SIZE);
        if (steps == DP_FLIPS) {
            const int8_t *spins = w->spins + first;
            const double *fields = w->fields + first, scale = -temperature / 2;
            for (int32_t i = 0; i < count; i++)
                if (spins[i] * fields[i] > scale * noise[i]) flip(w, first + i);
        } else {
            for (int32_t i = 0, v = first; i < count; i++, v++) {
                const double allowed = temperature * (noise[i] - RELUCTANCE);
                if (cost(w, v) < allowed) flip(w, v);
                else if (steps == DP_SWAPS) try_swap(w, v, allowed);
                else try_chain(w, v, allowed);
            }
        }
        rt_tick(w->rt, 2 * count + TICKS_PER_FLIP);
    }
}

static void find_strong_couplings(walk *w) {
    const dp_landscape *model = &w->model;
    int64_t *starts = RT_ZEROED(w->rt, int64_t, model->size + 1), count = 0;
    int32_t *neighbours = RT_NEW(w->rt, int32_t, model->starts[model->size]);
    double *couplings = RT_NEW(w->rt, double, model->starts[model->size]);
    w->relief = RT_NEW(w->rt, double, model->size);
    for (int32_t v = 0; v < model->size; v++) {
        double largest = 0;
        FOR_ARCS(arc, model, v)
            if (fabs(model->couplings[arc]) > largest) largest = fabs(model->couplings[arc]);
        FOR_ARCS(arc, model, v) {
            if (fabs(model->couplings[arc]) < STRONG * largest) continue;
            neighbours[count] = model->neighbours[arc];
            couplings[count++] = model->couplings[arc];
        }
        starts[v + 1] = count;
        w->relief[v] = 4 * largest;
        rt_tick(w->rt, 4 * degree_of(model, v));
    }
    w->strong = (dp_landscape){model->size, starts, neighbours, couplings, NULL};
}

static walk start_walk(runtime *rt, const dp_landscape *model, int8_t *spins) {
    walk w = {.rt = rt, .model = *model, .spins = spins, .fields = RT_NEW(rt, double, model->size)};
    for (int32_t v = 0; v < model->size; v++) {
        w.fields[v] = local_field(model, spins, v);
        rt_tick(rt, 2 * degree_of(model, v));
    }
    return w;
}

static void anneal(walk w, dp_cooling *cooling, int8_t *best) {
    w.random = cooling->seed;
    make_noise(&w);
    if (cooling->steps != DP_FLIPS) find_strong_couplings(&w);
    memcpy(best, w.spins, (size_t)w.model.size);
    double lowest = 0;
    int64_t done = 0;
    do {
        sweep(&w, cooling->steps, cooling->temperature + (double)done * cooling->change);
        if (w.energy < lowest) lowest = w.energy, memcpy(best, w.spins, (size_t)w.model.size);
    } while (++done < cooling->sweeps && w.rt->ticks < cooling->work && !w.rt->out_of_time);
    cooling->sweeps = done;
    cooling->work = w.rt->ticks;
}

dp_status dp_anneal(const dp_host *host, const dp_landscape *model, dp_cooling *cooling, int8_t *spins,
                    int8_t *best) {
    runtime *volatile rt = rt_create(host);
    if (!rt) return DP_NO_MEMORY;
    rt->deadline = rt_seconds() + cooling->seconds;
    if (!setjmp(rt->escape)) anneal(start_walk(rt, model, spins), cooling, best);
    return end_call(rt);
}
