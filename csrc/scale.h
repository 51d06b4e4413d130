/* Chooses the integers in which a model is decided.
 *
 * Overflow is impossible by construction. Let S be the sum of the magnitudes of the spin model's
 * coefficients; the scale makes S < 2^(width - HEADROOM_BITS). No change to the model raises S (see
 * engine/model.h), and no rule forms a value above 32 S (see engine/flow/network.h for the largest). */
#ifndef DP_SCALE_H
#define DP_SCALE_H

#include <string.h>

#include "support/runtime.h"

enum { HEADROOM_BITS = 7 };

typedef struct scale {
    int width;      /* 64 or 128 */
    int exponent;   /* a coefficient x is read as the integer part of x * 2^-exponent */
    double dropped; /* at least the sum of the fractional parts, in the model's own unit */
} scale;

/* Also checks the model's sizes, indices and coefficients. With `spare_bits`, leaves low bits free
 * for the halving that elimination does. */
scale dp_choose_scale(runtime *rt, const dp_model *model, bool spare_bits);

/* |x| = mantissa * 2^exponent */
static inline uint64_t split_double(double x, int *exponent) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    int biased = (int)(bits >> 52 & 0x7ff);
    *exponent = (biased ? biased : 1) - 1075;
    return (bits & ((UINT64_C(1) << 52) - 1)) | (uint64_t)(biased != 0) << 52;
}

/* x * 2^exponent, rounded once to the nearest double. */
double dp_wide_to_double(dp_wide x, int exponent);

#endif
