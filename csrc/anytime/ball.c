/* Grows a set of spins that are likely to flip together. The next one is that which the spins outside the
 * ball hold most weakly, for its couplings; its distance from the centre and some noise count against it. */
#include "anytime/heap.h"
#include "anytime/landscape.h"

#include <math.h>

static const double NOISE = 0.5;

typedef struct growth {
    runtime *rt;
    const dp_landscape *model;
    const int8_t *spins;
    dp_ball *ball;
    int32_t *members, size;
    bool *is_member;
    heap border;
    double *scales;     /* of a spin on the border: one over the sum of its absolute couplings */
    int32_t *distances; /* likewise, from the centre */
} growth;

static void discover(growth *g, int32_t v, int32_t distance) {
    double strength = 0;
    FOR_ARCS(arc, g->model, v) strength += fabs(g->model->couplings[arc]);
    g->scales[v] = strength > 0 ? 1 / strength : 0;
    g->distances[v] = distance;
    const double hold = -g->spins[v] * local_field(g->model, g->spins, v) * g->scales[v];
    heap_set(&g->border, v, hold + g->ball->roundness * distance + NOISE * draw_uniform(&g->ball->seed));
    rt_tick(g->rt, 2 * degree_of(g->model, v));
}

static void admit(growth *g, int32_t v, int32_t distance) {
    heap_remove(&g->border, v);
    g->is_member[v] = true;
    g->members[g->size++] = v;
    FOR_ARCS(arc, g->model, v) {
        const int32_t u = g->model->neighbours[arc];
        if (g->is_member[u]) continue;
        if (!g->border.places[u]) discover(g, u, distance + 1);
        /* A satisfied coupling no longer holds u, as v may flip with it. */
        const double term = g->model->couplings[arc] * g->spins[u] * g->spins[v];
        if (term < 0) heap_set(&g->border, u, heap_key(&g->border, u) + 2 * term * g->scales[u]);
    }
    rt_tick(g->rt, degree_of(g->model, v));
}

static int32_t group_size(const growth *g, int32_t v) {
    int32_t size = 1;
    for (int32_t u = g->ball->next_in_group[v]; u != v; u = g->ball->next_in_group[u]) size++;
    return size;
}

/* Of a group that is larger than the ball, the member that is set must be free, or no other could be. It is
 * the one whose spin differs from the others'. */
static void admit_part_of_group(growth *g, int32_t first, int32_t wanted) {
    const int32_t *next = g->ball->next_in_group;
    int32_t sum = g->spins[first], set = next[first];
    for (int32_t v = next[first]; v != first; v = next[v]) sum += g->spins[v];
    while (set != first && (g->spins[set] > 0) == (sum > 0)) set = next[set];
    admit(g, set, 0);
    for (int32_t v = first; g->size < wanted; v = next[v])
        if (v != set) admit(g, v, 0);
}

static void grow(growth g) {
    const int32_t total = g.model->size, wanted = g.ball->size < total ? g.ball->size : total;
    g.is_member = RT_ZEROED(g.rt, bool, total);
    g.border = heap_new(g.rt, total);
    g.scales = RT_NEW(g.rt, double, total);
    g.distances = RT_NEW(g.rt, int32_t, total);
    for (int32_t centre = g.ball->centre; g.size < wanted;) {
        if (!g.border.size) {
            while (g.is_member[centre]) centre = (centre + 1) % total;
            discover(&g, centre, 0);
        }
        const int32_t first = heap_first(&g.border), distance = g.distances[first];
        if (g.size + group_size(&g, first) > wanted) {
            if (!g.size) admit_part_of_group(&g, first, wanted);
            break;
        }
        int32_t v = first;
        do admit(&g, v, distance);
        while ((v = g.ball->next_in_group[v]) != first);
    }
    g.ball->size = g.size;
}

dp_status dp_grow_ball(const dp_host *host, const dp_landscape *model, const int8_t *spins, dp_ball *ball,
                       int32_t *members) {
    runtime *volatile rt = rt_create(host);
    if (!rt) return DP_NO_MEMORY;
    if (!setjmp(rt->escape))
        grow((growth){.rt = rt, .model = model, .spins = spins, .ball = ball, .members = members});
    return end_call(rt);
}
