/* Vertex weights and their sums, as unsigned 128-bit integers.
 *
 * All the weights of a graph add up to less than 2^126, and no sum in the search counts a vertex more
 * than twice, so nothing overflows. */
#ifndef DP_SPLIT_WEIGHT_H
#define DP_SPLIT_WEIGHT_H

#include <stdbool.h>

#include "dwave_persist.h"

typedef dp_weight vertex_weight;

static inline vertex_weight weight_of(int32_t count) { return (vertex_weight){(uint64_t)count, 0}; }
static inline bool weight_is_zero(vertex_weight a) { return !(a.low | a.high); }
static inline bool weight_less(vertex_weight a, vertex_weight b) {
    return a.high != b.high ? a.high < b.high : a.low < b.low;
}
static inline vertex_weight weight_min(vertex_weight a, vertex_weight b) { return weight_less(a, b) ? a : b; }
static inline vertex_weight weight_max(vertex_weight a, vertex_weight b) { return weight_less(a, b) ? b : a; }
static inline vertex_weight weight_half(vertex_weight a) {
    return (vertex_weight){a.low >> 1 | a.high << 63, a.high >> 1};
}

static inline vertex_weight weight_add(vertex_weight a, vertex_weight b) {
    uint64_t low = a.low + b.low;
    return (vertex_weight){low, a.high + b.high + (low < a.low)};
}

/* For a >= b. */
static inline vertex_weight weight_subtract(vertex_weight a, vertex_weight b) {
    return (vertex_weight){a.low - b.low, a.high - b.high - (a.low < b.low)};
}

#endif
