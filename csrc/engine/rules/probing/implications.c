/* Implications between literals that hold in every optimum.
 *
 * A penalty on breaking one changes no optimum, and strengthens later flows. It is added only to the
 * network, never to the model. Other rules only ever shrink the set of optima, so it stays valid. */
#include "engine/reducer.h"

/* The cap keeps implications from dominating the network's size. */
enum { IMPLICATIONS_PER_VARIABLE = 4, MOST_IMPLICATIONS = 1 << 16 };

/* Stores an implication unless it is known, also as its contrapositive. */
static void remember_implication(reducer *r, int32_t a, int32_t b) {
    probing_memory *memory = &r->probing;
    if (memory->implications.size >= memory->most_implications) return;
    implication rule = a < b ? (implication){a, b} : (implication){b ^ 1, a ^ 1};
    uint64_t key = (uint64_t)rule.premise << 32 | (uint32_t)rule.conclusion;
    size_t slot = scramble(key) & memory->known_mask;
    rt_tick(r->model.rt, 4);
    for (; memory->known[slot]; slot = (slot + 1) & memory->known_mask)
        if (memory->known[slot] == key) return;
    memory->known[slot] = key;
    VECTOR_PUSH(r->model.rt, memory->implications, rule);
}

/* Restates an implication in remaining variables, or fixes what it has come to force. */
static void restate(reducer *r, implication rule) {
    model *m = &r->model;
    int32_t a = model_resolve(m, rule.premise), b = model_resolve(m, rule.conclusion);
    const int32_t truth = literal_of(m->reference, false);
    if (a == ELIMINATED || b == ELIMINATED || a == b || a == (truth ^ 1) || b == truth) return;
    if (a == truth || b == (truth ^ 1) || a == (b ^ 1)) model_fix(m, a == truth ? b : a ^ 1);
    else remember_implication(r, a, b);
}

/* If this fixes a variable, the list may still mention it, and needs another update. */
static void update_implications(reducer *r) {
    model *m = &r->model;
    probing_memory *memory = &r->probing;
    int64_t most = IMPLICATIONS_PER_VARIABLE * (int64_t)m->num_remaining;
    memory->most_implications = (size_t)(most < MOST_IMPLICATIONS ? most : MOST_IMPLICATIONS);
    for (memory->known_mask = 1; memory->known_mask < 2 * memory->most_implications;)
        memory->known_mask = 2 * memory->known_mask + 1;
    memory->known = rt_resize(m->rt, memory->known, memory->known_mask + 1, sizeof(uint64_t));
    memset(memory->known, 0, (memory->known_mask + 1) * sizeof(uint64_t));

    /* The list is rebuilt in place: it never grows past the entry being read. */
    size_t count = memory->implications.size;
    memory->implications.size = 0;
    for (size_t i = 0; i < count; i++) restate(r, memory->implications.at[i]);
}
