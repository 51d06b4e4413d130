#include "clique/colouring.h"

/* Up to this many words, the kernel is compiled for the exact width, and its sets live in registers. */
enum { NARROW = 4, SCRATCH_SETS = 3 };

void colouring_init(colouring *c, runtime *rt, int32_t capacity) {
    size_t row_bytes = (words_for(capacity) + 1) * sizeof(word);
    c->sets = rt_resize(rt, NULL, SCRATCH_SETS, row_bytes);
    c->classes = rt_resize(rt, NULL, (size_t)capacity + 1, row_bytes);
    c->allowed = rt_resize(rt, NULL, (size_t)capacity + 1, row_bytes);
    c->free_classes = RT_NEW(rt, int32_t, capacity);
    c->units = RT_NEW(rt, int32_t, capacity);
    c->uncovered = RT_NEW(rt, vertex_weight, capacity);
}

#define ROW(matrix, index) ((matrix) + (size_t)(index)*words)

/* Picks a maximal set of mutually conflicting vertices from `from`, lowest numbers first. */
KERNEL void pick_class(const word *rows, const word *from, word *members, word *open, size_t words) {
    set_copy(open, from, words);
    for (size_t i = 0; i < words; i++) {
        word picked = 0;
        for (word rest = open[i]; rest;) {
            const word *row = ROW(rows, i * 64 + (size_t)word_first(rest));
            picked |= rest & (0 - rest);
            rest &= (rest - 1) & ~row[i];
            for (size_t j = i + 1; j < words; j++) open[j] &= ~row[j];
        }
        members[i] = picked;
    }
}

enum { NONE = -1, SEVERAL = -2 };

/* The only vertex in both sets, or NONE, or SEVERAL. */
KERNEL int32_t only_common(const word *a, const word *b, size_t words) {
    int32_t count = set_count_common(a, b, words);
    if (count != 1) return count ? SEVERAL : NONE;
    size_t i = 0;
    while (!(a[i] & b[i])) i++;
    return (int32_t)(i * 64) + word_first(a[i] & b[i]);
}

/* Puts `v` into a free class, if need be by moving its only neighbour there to another. */
KERNEL bool recolour(colouring *c, const word *rows, int32_t num_free, int32_t v, size_t words) {
    for (int32_t i = 0; i < num_free; i++) {
        word *members = ROW(c->classes, c->free_classes[i]);
        int32_t u = only_common(members, ROW(rows, v), words);
        for (int32_t j = 0; u >= 0 && j < num_free; j++) {
            word *other = ROW(c->classes, c->free_classes[j]);
            if (j == i || sets_meet(other, ROW(rows, u), words)) continue;
            set_remove(members, u);
            set_add(other, u);
            u = NONE;
        }
        if (u == NONE) {
            set_add(members, v);
            return true;
        }
    }
    return false;
}

/* Withdraws the class at `emptied`, and those of the first `num_units` that helped to empty it, from the
 * free classes. Returns how many stay free. */
KERNEL int32_t withdraw_causes(colouring *c, const word *rows, int32_t num_free, int32_t num_units,
                               int32_t emptied, word *excluded, size_t words) {
    int32_t *free_classes = c->free_classes;
    set_copy(excluded, ROW(c->classes, free_classes[emptied]), words);
    free_classes[emptied] = free_classes[--num_free];
    for (int32_t i = num_units - 1; i >= 0; i--) {
        const word *row = ROW(rows, c->units[i]), *members = ROW(c->classes, free_classes[i]);
        word first_excluded_here = 0;
        for (size_t w = 0; w < words; w++)
            first_excluded_here |= excluded[w] & ROW(c->allowed, i)[w] & ~row[w];
        if (!first_excluded_here) continue;
        for (size_t w = 0; w < words; w++) excluded[w] |= members[w];
        free_classes[i] = free_classes[--num_free];
    }
    return num_free;
}

/* Unit propagation. Suppose that a clique holds `v` and meets every free class: a class with one allowed
 * vertex forces it in. If a class runs empty, then `v` and the r classes involved give at most r vertices,
 * so `v` adds nothing to the bound; those classes must not serve again. Returns how many stay free. */
KERNEL int32_t propagate(colouring *c, const word *rows, int32_t num_free, int32_t v, word *allowed,
                         size_t words) {
    int32_t *free_classes = c->free_classes, num_units = 0;
    set_copy(allowed, ROW(rows, v), words);
    for (int32_t before = -1; before < num_units;) {
        before = num_units;
        for (int32_t i = num_units; i < num_free; i++) {
            int32_t colour = free_classes[i], u = only_common(ROW(c->classes, colour), allowed, words);
            if (u == SEVERAL) continue;
            if (u == NONE) return withdraw_causes(c, rows, num_free, num_units, i, allowed, words);
            free_classes[i] = free_classes[num_units];
            free_classes[num_units] = colour;
            set_copy(ROW(c->allowed, num_units), allowed, words);
            c->units[num_units++] = u;
            set_intersect(allowed, allowed, ROW(rows, u), words);
        }
    }
    return num_free;
}

KERNEL int32_t unweighted(colouring *c, const dense *g, const word *set, int32_t limit, branch *branches,
                          size_t words) {
    word narrow[SCRATCH_SETS * NARROW];
    word *left = words <= NARROW ? narrow : c->sets, *open = left + words, *members = open + words;
    const word *rows = g->rows;
    int32_t size = set_count(set, words), count = 0, num_free = limit;
    if (size <= limit) return 0;
    rt_tick(g->rt, size * (int64_t)words);
    set_copy(left, set, words);
    for (int32_t colour = 0; colour < limit; colour++) {
        pick_class(rows, left, members, open, words);
        set_subtract(left, left, members, words);
        if (set_is_empty(left, words)) return 0;
        set_copy(ROW(c->classes, colour), members, words);
        c->free_classes[colour] = colour;
    }
    FOR_EACH(v, left, words) {
        int32_t were_free = num_free;
        bool absorbed = recolour(c, rows, num_free, v, words) ||
                        (num_free = propagate(c, rows, num_free, v, open, words)) < were_free;
        if (absorbed) set_remove(left, v);
        else if (!branches) return 1;
        rt_tick(g->rt, were_free * (int64_t)words);
    }
    for (int32_t colour = limit + 1; !set_is_empty(left, words); colour++) {
        pick_class(rows, left, members, open, words);
        set_subtract(left, left, members, words);
        FOR_COMMON(v, members, members, words) branches[count++] = (branch){weight_of(colour), v};
    }
    return count;
}

/* Each class pays the least weight still uncovered among its members, and covers that much of each. */
KERNEL int32_t weighted(colouring *c, const dense *g, const word *set, vertex_weight limit, branch *branches,
                        size_t words) {
    word narrow[SCRATCH_SETS * NARROW];
    word *left = words <= NARROW ? narrow : c->sets, *open = left + words, *members = open + words;
    vertex_weight bound = weight_of(0), *uncovered = c->uncovered;
    int32_t count = 0;
    set_copy(left, set, words);
    FOR_COMMON(v, set, set, words) uncovered[v] = g->weights[v];
    while (!set_is_empty(left, words)) {
        pick_class(g->rows, left, members, open, words);
        vertex_weight paid = {UINT64_MAX, UINT64_MAX};
        FOR_COMMON(v, members, members, words) paid = weight_min(paid, uncovered[v]);
        bound = weight_add(bound, paid);
        bool beyond = weight_less(limit, bound);
        if (beyond && !branches) return 1;
        FOR_COMMON(v, members, members, words) {
            uncovered[v] = weight_subtract(uncovered[v], paid);
            if (!weight_is_zero(uncovered[v])) continue;
            set_remove(left, v);
            if (beyond) branches[count++] = (branch){bound, v};
        }
        rt_tick(g->rt, (set_count(members, words) + 1) * (int64_t)words);
    }
    return count;
}

KERNEL int32_t at_width(colouring *c, const dense *g, const word *set, vertex_weight limit, branch *branches,
                        size_t words) {
    if (g->weighted) return weighted(c, g, set, limit, branches, words);
    return unweighted(c, g, set, (int32_t)weight_min(limit, weight_of(g->size)).low, branches, words);
}

KERNEL int32_t at_any_width(colouring *c, const dense *g, const word *set, vertex_weight limit,
                            branch *branches) {
    switch (g->words) {
    case 1:
        return at_width(c, g, set, limit, branches, 1);
    case 2:
        return at_width(c, g, set, limit, branches, 2);
    case 3:
        return at_width(c, g, set, limit, branches, 3);
    case 4:
        return at_width(c, g, set, limit, branches, 4);
    default:
        return at_width(c, g, set, limit, branches, g->words);
    }
}

MODERN static int32_t on_modern_cpu(colouring *c, const dense *g, const word *set, vertex_weight limit,
                                    branch *branches) {
    return at_any_width(c, g, set, limit, branches);
}

int32_t colouring_branches(colouring *c, const dense *g, const word *set, vertex_weight limit,
                           branch *branches) {
    if (cpu_is_modern()) return on_modern_cpu(c, g, set, limit, branches);
    return at_any_width(c, g, set, limit, branches);
}
