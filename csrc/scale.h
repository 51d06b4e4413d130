/* Chooses the integers in which a model is decided.
 *
 * Overflow is impossible by construction. Let S be the sum of the magnitudes of the spin model's
 * coefficients; the scale makes S < 2^(width - HEADROOM_BITS). No change to the model raises S (see
 * engine/model/model.h), and no rule forms a value above 32 S (see engine/flow/network.h for the largest). */
#ifndef DP_SCALE_H
#define DP_SCALE_H

#include <string.h>

#include "support/runtime.h"

enum { HEADROOM_BITS = 7 };

typedef struct scale {
    int width;         /* 64 or 128 */
    int exponent;      /* a coefficient x is read as the integer part of x * 2^-exponent */
    double dropped;    /* at least the sum of the fractional parts, in the model's own unit */
    double factors[2]; /* their product is 2^-exponent, which one double may not hold */
} scale;

/* Also checks the model's sizes, indices and coefficients. With `spare_bits`, leaves low bits free
 * for the halving that elimination does. */
scale dp_choose_scale(runtime *rt, const dp_model *model, bool spare_bits);

/* x * 2^exponent, rounded once to the nearest double. */
double dp_wide_to_double(dp_wide x, int exponent);

#endif
