/* Vertex weights and their sums, as unsigned 128-bit integers.
 *
 * All the weights of a graph add up to less than 2^126, and no sum in the search counts a vertex more
 * than twice, so nothing overflows. */
#ifndef DP_SPLIT_WEIGHT_H
#define DP_SPLIT_WEIGHT_H

#include <stdbool.h>

#include "dwave_persist.h"

typedef dp_weight weight;

static inline weight weight_of(int32_t count) { return (weight){(uint64_t)count, 0}; }
static inline bool weight_is_zero(weight a) { return !(a.low | a.high); }
static inline bool weight_less(weight a, weight b) {
    return a.high != b.high ? a.high < b.high : a.low < b.low;
}
static inline weight weight_min(weight a, weight b) { return weight_less(a, b) ? a : b; }
static inline weight weight_max(weight a, weight b) { return weight_less(a, b) ? b : a; }
static inline weight weight_half(weight a) { return (weight){a.low >> 1 | a.high << 63, a.high >> 1}; }

static inline weight weight_add(weight a, weight b) {
    uint64_t low = a.low + b.low;
    return (weight){low, a.high + b.high + (low < a.low)};
}

/* For a >= b. */
static inline weight weight_subtract(weight a, weight b) {
    return (weight){a.low - b.low, a.high - b.high - (a.low < b.low)};
}

#endif
