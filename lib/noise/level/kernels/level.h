/* The loops that make levels. Counts are in groups, as in noise/transform.h, up to one tile. */
#ifndef QN_NOISE_LEVEL_KERNELS_LEVEL_H
#define QN_NOISE_LEVEL_KERNELS_LEVEL_H

#include "noise/transform.h"

/* A cubic on each of `count` equal cells, in powers of the fraction of its cell. The first and
 * last are straight lines, which also serve beyond the ends. */
typedef struct {
    float (*cubics)[4];
    int32_t count;
    int32_t first; /* cell 0 starts at first / density */
    float density; /* cells in a unit; a power of two */
} qn_curve;

typedef struct {
    float least, most;
} qn_span;

enum { QN_COARSE_RANGE = 1 << 16 };

typedef struct {
    void (*fill)(float value, size_t groups, float *out);
    void (*add_scaled)(const float *values, float weight, size_t groups, float *sum);
    /* The first sample is `offset` samples past the first of knots that are `spacing` apart. */
    void (*add_spline)(const float *knots, uint64_t offset, uint64_t spacing, float weight,
                       size_t groups, float *sum);
    /* Passes from one knot to the next at unit variance, for `count` values `step` apart. */
    void (*add_blend)(float first, float second, float fraction, float step, size_t count,
                      float *sum);
    /* `out` may be `in`. */
    void (*curve)(const qn_curve *curve, const float *in, size_t groups, float *out);
    qn_span (*span)(const float *values, size_t groups);
    /* values[k], where k counts the rising thresholds below each input. */
    void (*steps)(const float *thresholds, const float *values, size_t threshold_count,
                  const float *in, size_t groups, float *out);
    /* Cuts each draw into four numbers below QN_COARSE_RANGE, and gives each values[k], where k
     * counts the falling thresholds above it. Returns whether any equals a threshold. */
    bool (*coarse_steps)(const int32_t *thresholds, const float *values, size_t threshold_count,
                         const qn_draws *draws, size_t groups, int32_t *numbers, float *out);
    /* For exponents from -126 to 126. */
    void (*exp2)(const float *exponents, size_t groups, float *out);
    /* values = max(values, floor). */
    void (*lift)(const float *floor, size_t groups, float *values);
    /* For each level V = 2^(2 log2_gain): 1 / V, and the share of V that lies below the level of
     * `log2_lower`. */
    void (*shares)(const float *log2_gains, const float *log2_lower, size_t groups,
                   float *inverse_levels, float *lower_shares);
    /* The root of what [from, to] / V has in common with [low, high]; NULL stands for 0 and 1.
     * Returns whether any is above 0. */
    bool (*slice)(const float *inverse_levels, const float *low, const float *high, float from,
                  float to, size_t groups, float *amplitudes);
    /* `second` may be NULL. */
    void (*radii)(const float *first, const float *second, size_t groups, float *out);
    /* Multiplies, and holds the products within +-bound. */
    void (*scale_within)(const float *factors, float bound, size_t groups, float *values);
} qn_level_kernels;

QN_DECLARE_KERNELS(qn_level_kernels, qn_level_loops)

#endif
