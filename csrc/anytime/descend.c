/* Steepest descent, with the spins that would gain by a flip in a heap. */
#include "anytime/heap.h"
#include "anytime/landscape.h"

/* Rounding could make a cycle of flips seem to gain for ever. No real descent comes near this many. */
enum { MOST_FLIPS_PER_SPIN = 64 };

static void review(heap *gaining, int32_t v, double gain) {
    if (gain > 0) heap_set(gaining, v, -gain);
    else heap_remove(gaining, v);
}

static void descend(runtime *rt, const dp_landscape *model, int8_t *spins) {
    double *fields = RT_NEW(rt, double, model->size);
    heap gaining = heap_new(rt, model->size);
    for (int32_t v = 0; v < model->size && !rt->out_of_time; v++) {
        fields[v] = local_field(model, spins, v);
        review(&gaining, v, spins[v] * fields[v]);
        rt_tick(rt, 1 + degree_of(model, v));
    }
    for (int64_t left = (int64_t)MOST_FLIPS_PER_SPIN * model->size; gaining.size && left && !rt->out_of_time;
         left--) {
        const int32_t v = heap_first(&gaining);
        heap_remove(&gaining, v);
        spins[v] = (int8_t)-spins[v];
        FOR_ARCS(arc, model, v) {
            const int32_t u = model->neighbours[arc];
            fields[u] += 2 * spins[v] * model->couplings[arc];
            review(&gaining, u, spins[u] * fields[u]);
        }
        rt_tick(rt, 1 + degree_of(model, v));
    }
}

dp_status dp_descend(const dp_host *host, const dp_landscape *model, double seconds, int8_t *spins) {
    runtime *volatile rt = rt_create(host);
    if (!rt) return DP_NO_MEMORY;
    rt->deadline = rt_seconds() + seconds;
    if (!setjmp(rt->escape)) descend(rt, model, spins);
    return end_call(rt);
}
