/* Sets of vertices as arrays of 64-bit words, and the choice of instructions that work on them. */
#ifndef DP_SPLIT_BITSET_H
#define DP_SPLIT_BITSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t word;

#if defined(__GNUC__) && !defined(DP_PORTABLE)
#define KERNEL static inline __attribute__((always_inline))
KERNEL int32_t word_count(word x) { return __builtin_popcountll(x); }
KERNEL int32_t word_first(word x) { return __builtin_ctzll(x); }
#else
#define KERNEL static inline
KERNEL int32_t word_count(word x) {
    x -= x >> 1 & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + (x >> 2 & 0x3333333333333333u);
    return (int32_t)(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u >> 56);
}
KERNEL int32_t word_first(word x) { return word_count(~x & (x - 1)); }
#endif

/* A KERNEL inlined into a MODERN function is compiled again, with popcount, BMI and AVX2. Call that
 * function only if cpu_is_modern(). */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(DP_PORTABLE)
#define MODERN __attribute__((target("popcnt,bmi,bmi2,avx2")))
static inline bool cpu_is_modern(void) {
    return __builtin_cpu_supports("popcnt") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("avx2");
}
#else
#define MODERN
static inline bool cpu_is_modern(void) { return false; }
#endif

KERNEL size_t words_for(int32_t size) { return ((size_t)size + 63) / 64; }
KERNEL bool set_has(const word *set, int32_t v) { return set[v >> 6] >> (v & 63) & 1; }
KERNEL void set_add(word *set, int32_t v) { set[v >> 6] |= (word)1 << (v & 63); }
KERNEL void set_remove(word *set, int32_t v) { set[v >> 6] &= ~((word)1 << (v & 63)); }

KERNEL void set_clear(word *set, size_t words) {
    for (size_t i = 0; i < words; i++) set[i] = 0;
}

/* Makes `set` the vertices 0 to size - 1. */
KERNEL void set_fill(word *set, int32_t size) {
    for (int32_t i = 0; i < size / 64; i++) set[i] = ~(word)0;
    if (size % 64) set[size / 64] = ((word)1 << size % 64) - 1;
}

KERNEL void set_copy(word *to, const word *from, size_t words) {
    for (size_t i = 0; i < words; i++) to[i] = from[i];
}

KERNEL void set_intersect(word *to, const word *a, const word *b, size_t words) {
    for (size_t i = 0; i < words; i++) to[i] = a[i] & b[i];
}

KERNEL void set_subtract(word *to, const word *a, const word *b, size_t words) {
    for (size_t i = 0; i < words; i++) to[i] = a[i] & ~b[i];
}

KERNEL bool sets_meet(const word *a, const word *b, size_t words) {
    word common = 0;
    for (size_t i = 0; i < words; i++) common |= a[i] & b[i];
    return common != 0;
}

KERNEL bool set_is_empty(const word *set, size_t words) { return !sets_meet(set, set, words); }

KERNEL int32_t set_count_common(const word *a, const word *b, size_t words) {
    int32_t count = 0;
    for (size_t i = 0; i < words; i++) count += word_count(a[i] & b[i]);
    return count;
}

KERNEL int32_t set_count(const word *set, size_t words) { return set_count_common(set, set, words); }

/* The least member that is at least `from`, or -1. */
KERNEL int32_t set_next(const word *set, size_t words, int32_t from) {
    size_t i = (size_t)from >> 6;
    if (i >= words) return -1;
    word rest = set[i] & ~(word)0 << (from & 63);
    while (!rest) {
        if (++i == words) return -1;
        rest = set[i];
    }
    return (int32_t)(i * 64) + word_first(rest);
}

/* The body may remove members. */
#define FOR_EACH(v, set, words)                                                                              \
    for (int32_t v = set_next(set, words, 0); v >= 0; v = set_next(set, words, v + 1))

/* Faster, for the members of both sets; the body must neither change them nor use `break`. */
#define FOR_COMMON(v, a, b, words)                                                                           \
    for (size_t v##_word = 0; v##_word < (words); v##_word++)                                                \
        for (word v##_rest = (a)[v##_word] & (b)[v##_word]; v##_rest; v##_rest &= v##_rest - 1)              \
            for (int32_t v = (int32_t)(v##_word * 64) + word_first(v##_rest), v##_once = 1; v##_once;        \
                 v##_once = 0)

#endif
