/* Division and rescaling of weights, in terms of what weight.h offers. */
#ifndef DP_GROUPS_ARITHMETIC_H
#define DP_GROUPS_ARITHMETIC_H

#include "engine/weight.h"

/* Above every cost of a group or a table, with room to add one. */
#define W_HUGE w_shifted(w_from(1), WEIGHT_BITS - 2)

/* a / d, rounded down, for a >= 0. */
static inline weight w_divided(weight a, uint32_t d) {
    const dp_wide x = w_to_wide(a);
    if (!x.high) return w_from_wide((dp_wide){x.low / d, 0});
    const uint64_t middle = (uint64_t)x.high % d << 32 | x.low >> 32;
    const uint64_t bottom = middle % d << 32 | (x.low & UINT32_MAX);
    return w_from_wide((dp_wide){middle / d << 32 | bottom / d, x.high / d});
}

/* a mod d, for a >= 0 and d > 0. */
static inline weight w_remainder(weight a, weight d) {
    const dp_wide x = w_to_wide(a), y = w_to_wide(d);
    if (!x.high && !y.high) return w_from_wide((dp_wide){x.low % y.low, 0});
    weight multiple = d;
    while (w_less(multiple, a)) multiple = w_twice(multiple);
    for (; !w_less(a, d); multiple = w_half(multiple))
        if (!w_less(a, multiple)) a = w_sub(a, multiple);
    return a;
}

/* The greatest common divisor of a >= 0 and b >= 0. */
static inline weight w_gcd(weight a, weight b) {
    while (!w_is_zero(a)) {
        const weight rest = w_remainder(b, a);
        b = a, a = rest;
    }
    return b;
}

/* The least value from `bound` up that is a whole number of steps below `known`. */
static inline weight w_on_lattice(weight bound, weight known, weight step) {
    return w_less(bound, known) ? w_add(bound, w_remainder(w_sub(known, bound), step)) : known;
}

static inline int w_bit_length(weight a) {
    int bits = 0;
    for (; w_is_positive(a); a = w_half(a)) bits++;
    return bits;
}

/* a / 2^shift, rounded down, which must fit. Heuristics work on these. */
static inline int64_t w_rough(weight a, int shift) {
    const dp_wide x = w_to_wide(a);
    if (shift <= 0) return (int64_t)(x.low << -shift);
    return shift < 64 ? (int64_t)(x.low >> shift | (uint64_t)x.high << (64 - shift)) : x.high >> (shift - 64);
}

#endif
