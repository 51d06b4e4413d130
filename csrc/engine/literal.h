/* Literal 2 v says that spin v is +1, and literal 2 v + 1 that it is -1. */
#ifndef DP_LITERAL_H
#define DP_LITERAL_H

#include <stdbool.h>
#include <stdint.h>

static inline int32_t literal_of(int32_t variable, bool negative) { return 2 * variable + negative; }
static inline int32_t variable_of(int32_t literal) { return literal >> 1; }
static inline bool is_negative(int32_t literal) { return literal & 1; }

/* Scrambles x, for hashing and for choices that look random but repeat on every machine. */
static inline uint64_t scramble(uint64_t x) {
    x = (x + 1) * UINT64_C(0x9E3779B97F4A7C15);
    x = (x ^ x >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return x ^ x >> 32;
}

#endif
