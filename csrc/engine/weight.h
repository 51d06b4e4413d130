/* The integer type of the engine, WEIGHT_BITS wide. Nothing outside this file knows its form. */
#ifndef DP_WEIGHT_H
#define DP_WEIGHT_H

#include <stdbool.h>

#include "dwave_persist.h"

#if WEIGHT_BITS == 64 || (defined(__SIZEOF_INT128__) && !defined(DP_PORTABLE))

#if WEIGHT_BITS == 64
typedef int64_t weight;
static inline weight w_from_wide(dp_wide x) { return (int64_t)x.low; }
static inline dp_wide w_to_wide(weight a) { return (dp_wide){(uint64_t)a, a < 0 ? -1 : 0}; }
#else
/* Aligned like a pointer, or padding would take a quarter of each row. */
__extension__ typedef __int128 weight __attribute__((aligned(8)));
static inline weight w_from_wide(dp_wide x) { return (weight)x.high * ((weight)1 << 64) + x.low; }
static inline dp_wide w_to_wide(weight a) { return (dp_wide){(uint64_t)a, (int64_t)(a >> 64)}; }
#endif

static inline weight w_from(int64_t x) { return x; }
static inline weight w_add(weight a, weight b) { return a + b; }
static inline weight w_sub(weight a, weight b) { return a - b; }
static inline weight w_and(weight a, weight b) { return a & b; }
static inline weight w_or(weight a, weight b) { return a | b; }
static inline weight w_xor(weight a, weight b) { return a ^ b; }
static inline weight w_half(weight a) { return a >> 1; }
static inline weight w_shifted(weight a, int bits) { return a * ((weight)1 << bits); }
static inline bool w_less(weight a, weight b) { return a < b; }
static inline bool w_equal(weight a, weight b) { return a == b; }

#else /* two words, for compilers without a 128-bit type */

typedef struct weight {
    uint64_t low, high;
} weight;

static inline weight w_from_wide(dp_wide x) { return (weight){x.low, (uint64_t)x.high}; }
static inline dp_wide w_to_wide(weight a) { return (dp_wide){a.low, (int64_t)a.high}; }
static inline weight w_from(int64_t x) { return (weight){(uint64_t)x, x < 0 ? UINT64_MAX : 0}; }
static inline weight w_add(weight a, weight b) {
    return (weight){a.low + b.low, a.high + b.high + (a.low + b.low < a.low)};
}
static inline weight w_sub(weight a, weight b) {
    return (weight){a.low - b.low, a.high - b.high - (a.low < b.low)};
}
static inline weight w_and(weight a, weight b) { return (weight){a.low & b.low, a.high & b.high}; }
static inline weight w_or(weight a, weight b) { return (weight){a.low | b.low, a.high | b.high}; }
static inline weight w_xor(weight a, weight b) { return (weight){a.low ^ b.low, a.high ^ b.high}; }
static inline weight w_half(weight a) {
    return (weight){a.low >> 1 | a.high << 63, a.high >> 1 | (a.high & UINT64_C(1) << 63)};
}
static inline weight w_shifted(weight a, int bits) {
    if (bits >= 64) return (weight){0, a.low << (bits - 64)};
    return bits ? (weight){a.low << bits, a.high << bits | a.low >> (64 - bits)} : a;
}
static inline bool w_less(weight a, weight b) {
    return a.high == b.high ? a.low < b.low : (int64_t)a.high < (int64_t)b.high;
}
static inline bool w_equal(weight a, weight b) { return a.low == b.low && a.high == b.high; }

#endif

#define W_ZERO w_from(0)

static inline bool w_is_zero(weight a) { return w_equal(a, W_ZERO); }
static inline bool w_is_negative(weight a) { return w_less(a, W_ZERO); }
static inline bool w_is_positive(weight a) { return w_less(W_ZERO, a); }
static inline bool w_is_odd(weight a) { return w_to_wide(a).low & 1; }
static inline weight w_neg(weight a) { return w_sub(W_ZERO, a); }
/* Signs are unpredictable, so this must not branch. */
static inline weight w_neg_if(weight a, bool negate) {
    const weight mask = w_from(-(int64_t)negate);
    return w_sub(w_xor(a, mask), mask);
}
static inline weight w_abs(weight a) { return w_neg_if(a, w_is_negative(a)); }
static inline weight w_twice(weight a) { return w_add(a, a); }
static inline weight w_min(weight a, weight b) { return w_less(b, a) ? b : a; }
static inline weight w_max(weight a, weight b) { return w_less(a, b) ? b : a; }

/* The test of every inequality rule: a tie keeps one optimum, but not all of them. */
static inline bool w_outweighs(weight a, weight b, bool strict) {
    return strict ? w_less(b, a) : !w_less(a, b);
}

#endif
