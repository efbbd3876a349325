/* The passes that are the same in both precisions. The includer defines the type `real`, its
 * largest value REAL_MAX, magnitude() and multiply_add(). */
#ifndef QN_NOISE_KERNELS_PLANES_H
#define QN_NOISE_KERNELS_PLANES_H

#include "noise/transform.h"

#include <string.h>

/* Writes whole groups, so `out` needs a group of slack. */
static void hold(const real *restrict gains, uint64_t first_length, uint64_t length, size_t count,
                 real *restrict out)
{
    if (length == 1) {
        memcpy(out, gains, count * sizeof *out);
        return;
    }
    for (uint64_t start = 0, end = first_length; start < count; start = end, end += length) {
        const real gain = *gains++;
        for (size_t at = start; at < end && at < count; at += QN_GROUP) {
            for (size_t i = 0; i < QN_GROUP; i++) {
                out[at + i] = gain;
            }
        }
    }
}

static void multiply(real *restrict plane, const real *restrict gains, size_t groups)
{
    for (size_t i = 0; i < groups * QN_GROUP; i++) {
        plane[i] *= gains[i];
    }
}

/* Last row first, so that it works in place. The first row is always (1). */
static void mix(real *planes, size_t stride, size_t dim, const real *factor, size_t groups)
{
    for (size_t row = dim - 1; row > 0; row--) {
        const real *weights = factor + row * (row + 1) / 2;
        real *restrict sum = planes + row * stride;
        const real diagonal = weights[row];
        const real first = weights[0];
        for (size_t i = 0; i < groups * QN_GROUP; i++) {
            sum[i] = multiply_add(first, planes[i], diagonal * sum[i]);
        }
        for (size_t column = 1; column < row; column++) {
            const real *restrict plane = planes + column * stride;
            const real weight = weights[column];
            for (size_t i = 0; i < groups * QN_GROUP; i++) {
                sum[i] = multiply_add(weight, plane[i], sum[i]);
            }
        }
    }
}

static size_t add(real *restrict signal, const real *restrict noise, size_t count)
{
    /* Smaller noise is lost in the rounding of the largest float, so no sum can overflow. */
    unsigned has_huge = 0;
    for (size_t i = 0; i < count; i++) {
        has_huge |= magnitude(noise[i]) > (real)0x1p100;
    }
    if (!has_huge) {
        for (size_t i = 0; i < count; i++) {
            signal[i] += noise[i];
        }
        return 0;
    }
    unsigned saturated = 0;
    for (size_t i = 0; i < count; i++) {
        const real sum = signal[i] + noise[i];
        const int overflowed = (magnitude(sum) > REAL_MAX) & (magnitude(signal[i]) <= REAL_MAX);
        saturated += (unsigned)(overflowed & (magnitude(noise[i]) < REAL_MAX));
        const real largest = sum > 0 ? REAL_MAX : -REAL_MAX;
        signal[i] = overflowed ? largest : sum;
    }
    return saturated;
}

#endif
