/* Logarithm and exponential from their power series, good to 1e-13 relative. Unlike libm's, they
 * vectorise and give the same bytes on every CPU. */
#ifndef QN_CHANNEL_KERNELS_ELEMENTARY_H
#define QN_CHANNEL_KERNELS_ELEMENTARY_H

#include "noise/kernels/bit_casts.h"

#include <math.h>
#include <stdint.h>

static inline double power_series(double x, const double *coefficients, int count)
{
    double sum = coefficients[count - 1];
#pragma GCC unroll 16
    for (int k = count - 2; k >= 0; k--) {
        sum = sum * x + coefficients[k];
    }
    return sum;
}

/* ln(1 + u), for u from above -1 to 1e300. With 1 + u = 2^k (1 + f) and 1 + f within a factor
 * sqrt(2) of 1, it is k ln 2 + 2 atanh(f / (2 + f)). */
static inline double log_one_plus(double u)
{
    static const double odd_inverses[] = {1.0,     1.0 / 3,  1.0 / 5,  1.0 / 7,
                                          1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15};
    const uint64_t biased_k = bits_of_f64((1 + u) * M_SQRT2) >> 52;
    const double unscale = f64_of((2046 - biased_k) << 52);
    const double k = f64_of(bits_of_f64(0x1p52) | biased_k) - 0x1p52;
    const double f = u * unscale + (unscale - 1);
    const double s = f / (2 + f);
    return (k - 1023) * M_LN2 + 2 * s * power_series(s * s, odd_inverses, 8);
}

/* e^x = power (1 + rest). */
typedef struct {
    double power;
    double rest;
} split_exponential;

/* For |x| up to 700. */
static inline split_exponential exponential_parts(double x)
{
    static const double inverse_factorials[] = {
        1.0,        1.0 / 2,     1.0 / 6,      1.0 / 24,      1.0 / 120,     1.0 / 720,
        1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800};
    /* Adding this rounds to a whole number, and leaves it as a biased exponent in the last bits. */
    const double rounder = 0x1.8p52 + 1023;
    const double rounded = x * M_LOG2E + rounder;
    const double r = x - (rounded - rounder) * M_LN2;
    return (split_exponential){f64_of(bits_of_f64(rounded) << 52),
                               r * power_series(r, inverse_factorials, 11)};
}

static inline double exponential(double x)
{
    const split_exponential parts = exponential_parts(x);
    return parts.power * (1 + parts.rest);
}

/* e^x - 1, for any x up to 700. */
static inline double exponential_less_one(double x)
{
    const split_exponential parts = exponential_parts(x < -50 ? -50 : x);
    return parts.power * parts.rest + (parts.power - 1);
}

#endif
