/* Implications between literals that hold in every optimum.
 *
 * A penalty on breaking one changes no optimum, and strengthens later flows. It is added only to the
 * network, never to the model. Other rules only ever shrink the set of optima, so it stays valid. */
#include "engine/rules/probing/implications.h"

/* The cap keeps implications from dominating the network's size. */
enum { IMPLICATIONS_PER_VARIABLE = 32, MOST_IMPLICATIONS = 1 << 16 };

void remember_implication(model *m, implication_set *set, int32_t a, int32_t b) {
    if (set->list.size >= set->most) return;
    implication rule = a < b ? (implication){a, b} : (implication){b ^ 1, a ^ 1};
    uint64_t key = (uint64_t)rule.premise << 32 | (uint32_t)rule.conclusion;
    size_t slot = scramble(key) & set->known_mask;
    rt_tick(m->rt, 4);
    for (; set->known[slot]; slot = (slot + 1) & set->known_mask)
        if (set->known[slot] == key) return;
    set->known[slot] = key;
    VECTOR_PUSH(m->rt, set->list, rule);
}

/* Restates an implication in remaining variables, or fixes what it has come to force. */
static void restate(model *m, implication_set *set, implication rule) {
    int32_t a = model_resolve(m, rule.premise), b = model_resolve(m, rule.conclusion);
    const int32_t truth = literal_of(m->reference, false);
    if (a == ELIMINATED || b == ELIMINATED || a == b || a == (truth ^ 1) || b == truth) return;
    if (a == truth || b == (truth ^ 1) || a == (b ^ 1)) model_fix(m, a == truth ? b : a ^ 1);
    else remember_implication(m, set, a, b);
}

void update_implications(model *m, implication_set *set) {
    int64_t most = IMPLICATIONS_PER_VARIABLE * (int64_t)m->num_remaining;
    set->most = (size_t)(most < MOST_IMPLICATIONS ? most : MOST_IMPLICATIONS);
    for (set->known_mask = 1; set->known_mask < 2 * set->most;) set->known_mask = 2 * set->known_mask + 1;
    set->known = rt_resize(m->rt, set->known, set->known_mask + 1, sizeof(uint64_t));
    memset(set->known, 0, (set->known_mask + 1) * sizeof(uint64_t));

    /* The list is rebuilt in place: it never grows past the entry being read. */
    size_t count = set->list.size;
    set->list.size = 0;
    for (size_t i = 0; i < count; i++) restate(m, set, set->list.at[i]);
}
