#include "scale.h"

#include <math.h>

enum { DOUBLE_BITS = 53, MIN_SPARE_BITS = 10, MAX_SPARE_BITS = 24 };
/* Covers the rounding of a sum of up to 2^30 doubles. */
static const double ROUNDING_MARGIN = 1 + 1e-6;

typedef struct span {
    double lowest; /* the value of the lowest set bit in any coefficient */
    double sum;    /* of the magnitudes, each times a factor that keeps the sum finite */
} span;

/* The subtraction is exact. A power of two has no bit in its fraction, and is its own lowest. */
static inline double lowest_bit(double magnitude) {
    uint64_t bits;
    memcpy(&bits, &magnitude, sizeof bits);
    bits = bits << (65 - DOUBLE_BITS) ? bits & (bits - 1) : 0;
    double higher_bits;
    memcpy(&higher_bits, &bits, sizeof bits);
    return magnitude - higher_bits;
}

static span widened(span s, const double *values, int64_t count, double factor) {
    for (int64_t i = 0; i < count; i++) {
        const double magnitude = fabs(values[i]), bit = lowest_bit(magnitude);
        if (bit < s.lowest && bit > 0) s.lowest = bit;
        s.sum += magnitude * factor;
    }
    return s;
}

static span measure(const dp_model *model, double factor) {
    span s = {INFINITY, 0};
    if (model->exact) {
        s.lowest = 1;
        for (int64_t i = 0; i < model->num_variables + model->num_couplings; i++)
            s.sum += fabs(dp_wide_to_double(model->exact[i], 0));
    } else {
        s = widened(s, model->linear, model->num_variables, factor);
        s = widened(s, model->quadratic, model->num_couplings, factor);
    }
    return s;
}

static double fractional_parts(const double *values, int64_t count, int exponent) {
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += fabs(values[i] - ldexp(trunc(ldexp(values[i], -exponent)), exponent));
    return sum;
}

static void check_shape(runtime *rt, const dp_model *model) {
    if (model->num_variables > DP_MAX_VARIABLES || model->num_couplings > DP_MAX_COUPLINGS)
        rt_fail(rt, DP_TOO_LARGE);
    bool invalid = model->num_variables < 0 || model->num_couplings < 0;
    uint32_t n = (uint32_t)model->num_variables;
    for (int64_t i = 0; i < model->num_couplings; i++) {
        uint32_t u = (uint32_t)model->rows[i], v = (uint32_t)model->columns[i];
        invalid |= (u >= n) | (v >= n) | (u == v);
    }
    if (invalid) rt_fail(rt, DP_INVALID);
}

static scale make_scale(int width, int exponent, double dropped) {
    return (scale){width, exponent, dropped, {ldexp(1, -exponent / 2), ldexp(1, exponent / 2 - exponent)}};
}

scale dp_choose_scale(runtime *rt, const dp_model *model, bool spare_bits) {
    check_shape(rt, model);
    int shrink = 0;
    span s = measure(model, 1);
    if (!isfinite(s.sum * ROUNDING_MARGIN)) s = measure(model, ldexp(1, -(shrink = 64)));
    if (!isfinite(s.sum)) rt_fail(rt, DP_INVALID);
    if (s.sum == 0) return make_scale(64, 0, 0);

    /* As spins, a binary model is taken times 4, and its magnitudes sum to at most 4 times these. */
    int top = ilogb(s.sum * ROUNDING_MARGIN) + 1 + shrink + (model->binary ? 2 : 0);
    int lowest = ilogb(s.lowest), bits = top - lowest, most_bits = 128 - HEADROOM_BITS;
    if (bits > most_bits) {
        if (model->exact) rt_fail(rt, DP_INVALID);
        int exponent = top - most_bits;
        double dropped = fractional_parts(model->linear, model->num_variables, exponent) +
                         fractional_parts(model->quadratic, model->num_couplings, exponent);
        return make_scale(128, exponent, dropped * ROUNDING_MARGIN);
    }

    /* Stay within a double's mantissa where possible, so that nothing is rounded on the way out. */
    int spare = DOUBLE_BITS - 1 - bits;
    if (spare < MIN_SPARE_BITS) spare = MIN_SPARE_BITS;
    if (spare > MAX_SPARE_BITS) spare = MAX_SPARE_BITS;
    if (spare > most_bits - bits) spare = most_bits - bits;
    if (!spare_bits) spare = 0;
    return make_scale(bits + spare <= 64 - HEADROOM_BITS ? 64 : 128, lowest - spare, 0);
}

double dp_wide_to_double(dp_wide x, int exponent) {
    bool negative = x.high < 0;
    uint64_t low = x.low, high = (uint64_t)x.high;
    if (negative) {
        low = ~low + 1;
        high = ~high + (low == 0);
    }
    if (high) {
        /* Shift down to 63 or 64 bits. A sticky last bit stands for those lost, so that the
         * conversion rounds as it would have with all of them. */
        int shift = ilogb((double)high) + 1;
        uint64_t kept = shift < 64 ? high << (64 - shift) | low >> shift : high;
        low = kept | (low << (64 - shift) != 0);
        exponent += shift;
    }
    return ldexp(negative ? -(double)low : (double)low, exponent);
}
