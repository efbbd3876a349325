/* The coupled Box-Muller transform of one draw, in single precision and without branches, so that
 * loops over it vectorise. Only IEEE-exact operations appear, so every CPU gives the same bytes.
 * tools/fit_polynomials.py makes the coefficients; `./dev quality` tries every input. */
#ifndef QN_NOISE_KERNELS_MATH_F32_H
#define QN_NOISE_KERNELS_MATH_F32_H

#include "noise/kernels/bit_casts.h"

#include <math.h>

#if defined(__FP_FAST_FMAF) || defined(__FMA__) || defined(__aarch64__)
#define HAS_FMA
#endif

/* a b + c, rounded once. Without the instruction, libm's fmaf is a slow call, so the sum is made
 * in double and rounded to odd, after which rounding to float is correct (Boldo and Melquiond). */
static inline float fused(float a, float b, float c)
{
#ifdef HAS_FMA
    return fmaf(a, b, c);
#else
    const double product = (double)a * b;
    const double sum = product + c;
    if (bits_of_f64(sum) & 0x0FFFFFFF) {
        return (float)sum; /* not midway between two floats, so rounding twice is harmless */
    }
    const double from_c = sum - product;
    const uint64_t lost = bits_of_f64((product - (sum - from_c)) + (c - from_c));
    const uint64_t inexact = ((lost & INT64_MAX) + INT64_MAX) >> 63;
    const uint64_t rounded_away = (lost ^ bits_of_f64(sum)) >> 63 & inexact;
    return (float)f64_of((bits_of_f64(sum) - rounded_away) | inexact);
#endif
}

/* The same where b is a power of two, so that the product is exact either way. */
static inline float shift_add(float a, float b, float c)
{
#ifdef HAS_FMA
    return fmaf(a, b, c);
#else
    return a * b + c;
#endif
}

static inline float horner_f32(float x, const float *coefficients, int degree)
{
    float sum = coefficients[degree];
#pragma GCC unroll 16
    for (int k = degree - 1; k >= 0; k--) {
        sum = fused(sum, x, coefficients[k]);
    }
    return sum;
}

/* The depth -log2(U1), where U1 is `high`, the last 8 bits of `low`, and half a step.
 * U1 = 2^e (1 + f), with f formed from all 40 bits so that the depth keeps its relative precision
 * as U1 nears 1. log2(1 + f) / f on [-0.293, 0.414] errs by 1.7e-7. */
static inline float depth_f32(uint32_t high, uint32_t low)
{
    static const float log2_over_f[] = {1.44269496f,  -0.721352788f, 0.480923242f, -0.360239641f,
                                        0.287098703f, -0.248876859f, 0.234042337f, -0.145811658f};
    const uint32_t one = 0x3F800000;
    const uint32_t root_half = 0x3F3504F3;
    /* head + tail = 2^24 U1. The tail's bits are laid under those of 128, whose last is 2^-16. */
    const float head = (float)(int32_t)(high >> 8);
    const float tail = f32_of(0x43000000 | (high << 8 & 0xFF00) | (low & 0xFF)) - (128 - 0x1p-17f);
    const uint32_t exponent = (bits_of_f32(head) - root_half) & 0xFF800000;
    const float unscale = f32_of(one - exponent);
    const float f = shift_add(tail, unscale, shift_add(head, unscale, -1));
    const float whole = shift_add((float)(int32_t)exponent, -0x1p-23f, 24);
    return fused(-f, horner_f32(f, log2_over_f, 7), whole);
}

static inline float gaussian_radius_f32(float depth)
{
    return sqrtf(depth * 1.38629436f); /* 2 ln 2 */
}

/* Adding this rounds to a whole number n, and leaves n + 127 in the last bits. */
#define EXPONENT_ROUNDER (0x1.8p23f + 127)

/* (2^r - 1) / r on [-1/2, 1/2]; the polynomial errs by 1.1e-8. */
static inline float exp2m1_over_r_f32(float r)
{
    static const float exp2m1_over_r[] = {0.693147188f,   0.240226498f,   0.0555035743f,
                                          0.00961823749f, 0.00133907355f, 0.000154035132f};
    return horner_f32(r, exp2m1_over_r, 5);
}

/* For x from -126 to 126. */
static inline float exp2_f32(float x)
{
    const float rounded = x + EXPONENT_ROUNDER;
    const float r = x - (rounded - EXPONENT_ROUNDER);
    return fused(r, exp2m1_over_r_f32(r), 1) * f32_of(bits_of_f32(rounded) << 23);
}

/* R^2 = (2^z - 1) / kappa with z = 2 kappa depth = n + r. Written as 2^n (2^r - 1) + (2^n - 1),
 * nothing cancels near kappa = 0.
 * With `wide`, R^2 may pass FLT_MAX: a square factor is taken out before the root. */
static inline float radius_f32(float depth, float twice_kappa, float inverse_kappa, int wide)
{
    const float rounder = EXPONENT_ROUNDER;
    const float rounded = fused(depth, twice_kappa, rounder);
    const float r = fused(depth, twice_kappa, rounder - rounded);
    const int32_t excess = (int32_t)(bits_of_f32(rounded) - bits_of_f32(rounder + 64));
    const uint32_t taken_out = wide && excess > 0 ? (uint32_t)excess / 2 : 0;
    const float power = f32_of((bits_of_f32(rounded) - 2 * taken_out) << 23);
    const float grown = fused(power * r, exp2m1_over_r_f32(r), power - 1);
    return sqrtf(grown * inverse_kappa) * f32_of((taken_out + 127) << 23);
}

/* sin(pi x / 2) on [-1, 1]; the polynomial errs by 5.3e-9 relative. Its second coefficient is one
 * step lower than fitted, so that the rounded result never passes 1. */
static inline float quarter_sine_f32(float x)
{
    static const float sine_over_x[] = {1.57079632f, -0.645963788f, 0.0796896789f, -0.00467376661f,
                                        0.00015148513f};
    return x * horner_f32(x * x, sine_over_x, 4);
}

/* U2 is the first 24 bits of `low` and half a step. This is 2^32 U2, less 2^32 past a half turn. */
static inline float angle_f32(uint32_t low)
{
    return (float)(int32_t)((low & 0xFFFFFF00) | 0x80);
}

/* Folding is exact, so the cosine and sine keep their relative precision at their zeros. */
static inline float folded_f32(float angle)
{
    return shift_add(fabsf(angle), -0x1p-30f, 1);
}

static inline float cosine_f32(uint32_t low)
{
    return quarter_sine_f32(folded_f32(angle_f32(low)));
}

static inline float sine_f32(uint32_t low)
{
    const float angle = angle_f32(low);
    return quarter_sine_f32(copysignf(1 - fabsf(folded_f32(angle)), angle));
}

#endif
