/* Implications between literals that hold in every optimum.
 *
 * A penalty on breaking one changes no optimum, and strengthens later flows. It is added only to the
 * network, never to the model. Other rules only ever shrink the set of optima, so it stays valid. */
#include <stdlib.h>

#include "engine/reducer.h"

static int compare_implications(const void *first, const void *second) {
    const implication *a = first, *b = second;
    if (a->premise != b->premise) return a->premise < b->premise ? -1 : 1;
    return (a->conclusion > b->conclusion) - (a->conclusion < b->conclusion);
}

/* Restates an implication in remaining variables. Returns false if it says nothing more. */
static bool restate(model *m, implication *rule) {
    int32_t a = model_resolve(m, rule->premise), b = model_resolve(m, rule->conclusion);
    const int32_t truth = literal_of(m->reference, false);
    if (a == ELIMINATED || b == ELIMINATED || a == b || a == (truth ^ 1) || b == truth) return false;
    if (a == truth || b == (truth ^ 1) || a == (b ^ 1)) {
        model_fix(m, a == truth ? b : a ^ 1);
        return false;
    }
    *rule = a < b ? (implication){a, b} : (implication){b ^ 1, a ^ 1};
    return true;
}

/* Drops what is void or repeated, and fixes what has become forced. Repeat until that fixes nothing. */
static void update_implications(reducer *r) {
    probing_memory *memory = &r->probing;
    implication *list = memory->implications.at;
    size_t count = 0, distinct = 0;
    for (size_t i = 0; i < memory->implications.size; i++)
        if (restate(&r->model, &list[i])) list[count++] = list[i];
    rt_tick(r->model.rt, 32 * (int64_t)memory->implications.size);
    if (count) qsort(list, count, sizeof *list, compare_implications);
    for (size_t i = 0; i < count; i++)
        if (!distinct || compare_implications(&list[distinct - 1], &list[i])) list[distinct++] = list[i];
    memory->implications.size = distinct;
}

/* Their number is capped, so that they never dominate the network's size. */
static void remember_implication(reducer *r, int32_t premise, int32_t conclusion) {
    enum { PER_VARIABLE = 4, MOST = 1 << 20 };
    size_t count = r->probing.implications.size;
    if (count < MOST && count < PER_VARIABLE * (size_t)r->model.num_remaining)
        VECTOR_PUSH(r->model.rt, r->probing.implications, ((implication){premise, conclusion}));
}
