#include "clique/dense.h"

void dense_init(dense *g, runtime *rt, int32_t capacity, bool weighted) {
    size_t words = words_for(capacity) + 1;
    *g = (dense){.rt = rt, .weighted = weighted};
    g->rows = rt_resize(rt, NULL, (size_t)capacity, words * sizeof(word));
    g->weights = RT_NEW(rt, vertex_weight, capacity);
    g->id = RT_NEW(rt, int32_t, capacity);
    g->source = RT_NEW(rt, int32_t, capacity);
    g->degree = RT_NEW(rt, int32_t, capacity);
    g->place = RT_NEW(rt, int32_t, capacity);
    g->left = RT_NEW(rt, word, words);
}

void dense_reset(dense *g, int32_t size) {
    g->size = size;
    g->words = words_for(size);
    set_clear(g->rows, (size_t)size * g->words);
}

KERNEL void count_degrees(dense *g, const word *set) {
    const size_t words = g->words;
    FOR_COMMON(v, set, set, words) g->degree[v] = set_count_common(dense_row(g, v), set, words);
}

MODERN static void count_degrees_modern(dense *g, const word *set) { count_degrees(g, set); }

void dense_degrees(dense *g, const word *set) {
    if (cpu_is_modern()) count_degrees_modern(g, set);
    else count_degrees(g, set);
    rt_tick(g->rt, g->size);
}

KERNEL void induce(dense *to, dense *from, const word *set) {
    const size_t words = from->words;
    int32_t *order = to->source, *degree = from->degree, size = 0;
    count_degrees(from, set);
    FOR_COMMON(v, set, set, words) order[size++] = v;
    set_copy(from->left, set, words);
    for (int32_t last = size - 1; last >= 0; last--) {
        int32_t lowest = last, least = degree[order[last]];
        for (int32_t i = 0; i < last; i++)
            if (degree[order[i]] < least) lowest = i, least = degree[order[i]];
        int32_t v = order[lowest];
        order[lowest] = order[last];
        order[last] = v;
        from->place[v] = last;
        set_remove(from->left, v);
        FOR_COMMON(u, dense_row(from, v), from->left, words) degree[u]--;
        rt_tick(to->rt, last);
    }
    dense_reset(to, size);
    for (int32_t i = 0; i < size; i++) {
        word *row = dense_row(to, i);
        to->id[i] = from->id[order[i]];
        to->weights[i] = from->weights[order[i]];
        FOR_COMMON(u, dense_row(from, order[i]), set, words) set_add(row, from->place[u]);
        rt_tick(to->rt, size);
    }
}

MODERN static void induce_modern(dense *to, dense *from, const word *set) { induce(to, from, set); }

void dense_induce(dense *to, dense *from, const word *set) {
    if (cpu_is_modern()) induce_modern(to, from, set);
    else induce(to, from, set);
}

vertex_weight dense_weight(const dense *g, const word *set) {
    if (!g->weighted) return weight_of(set_count(set, g->words));
    vertex_weight sum = weight_of(0);
    FOR_COMMON(v, set, set, g->words) sum = weight_add(sum, g->weights[v]);
    return sum;
}

int32_t dense_first_conflict(const dense *g, const word *set, int32_t v) {
    const word *row = dense_row(g, v);
    for (size_t i = 0; i < g->words; i++) {
        word conflicts = set[i] & ~row[i];
        if (i == (size_t)v >> 6) conflicts &= ~((word)1 << (v & 63));
        if (conflicts) return (int32_t)(i * 64) + word_first(conflicts);
    }
    return -1;
}
