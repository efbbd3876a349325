/* LLRs for large constellations in circular noise, from plain sums of likelihoods.
 *
 * Each point costs one logarithm and one exponential, both short, where llr.c takes four long ones
 * to keep every digit of a tiny LLR. Samples that need that care are left to it. */
#ifndef QN_RECEIVER_DEMAPPER_KERNELS_MANY_POINTS_H
#define QN_RECEIVER_DEMAPPER_KERNELS_MANY_POINTS_H

#include "channel/kernels/elementary.h"
#include "receiver/demapper/kernels/tabulated.h"

enum { MANY_BITS = 6, FEW_LANES = 8 };

/* A sample further out than this many times the largest point has tiny LLRs. */
static const double OUTLIER = 16;

/* Likelihoods stop at 2^-1000, which a sum above this does not notice. */
static const double LEAST_SUM = 0x1p-940;

static inline bool has_many_points(const qn_llr_model *model)
{
    const bool is_heavy = model->density || model->kappa >= 1e-6;
    return model->bits >= MANY_BITS && is_heavy && !model->hard && !model->independent &&
           model->rho == 0;
}

/* For a normal x. With x = 2^k (1 + s) / (1 - s), the polynomial in s^2 interpolates
 * log2((1 + s) / (1 - s)) / s at Chebyshev's nodes, and errs by 7e-10 relative. */
static inline double short_log2(double x)
{
    const uint64_t biased_k = (bits_of_f64(x) + (bits_of_f64(1) - bits_of_f64(M_SQRT1_2))) >> 52;
    const double power = f64_of(biased_k << 52);
    const double k = f64_of(bits_of_f64(0x1p52) | biased_k) - (0x1p52 + 1023);
    const double s = (x - power) / (x + power);
    const double z = s * s;
    return k + s * (2.885390079803 + z * (0.961798838802 + z * (0.5767151860255 + z * 0.4317176973244)));
}

/* For x from -1000 to 1000. The polynomial is made likewise, and errs by 2.6e-9 relative. */
static inline double short_exp2(double x)
{
    const double rounder = 0x1.8p52;
    const double rounded = x + rounder;
    const double r = x - (rounded - rounder);
    const double z = r * r;
    const double even = 1 + z * (0.2402265092229 + z * (0.009618056678408 + z * 0.000154614447313));
    const double odd = 0.6931472067028 + z * (0.0555032722667 + z * 0.001340042817755);
    return f64_of(bits_of_f64(even + r * odd) + (bits_of_f64(rounded) << 52));
}

/* Each cell gets offset + factor q. The gain is divided out, so that the points stay where they are. */
static inline void measure_points(const qn_llr_model *model, const sample_tile *tile, double offset,
                                  double factor, double *restrict cells, int64_t *doubtful)
{
    double x[FEW_LANES] = {0};
    double y[FEW_LANES] = {0};
    double weight[FEW_LANES] = {0};
    const double reach = square(OUTLIER * model->peak);
    for (size_t i = 0; i < tile->lanes; i++) {
        const double re = tile->gain_re[i] * model->inverse_sigma;
        const double im = tile->gain_im[i] * model->inverse_sigma;
        const double power = re * re + im * im;
        doubtful[i] = !(square(tile->u[i]) + square(tile->v[i]) < reach * power);
        if (!doubtful[i]) {
            x[i] = (tile->u[i] * re + tile->v[i] * im) / power;
            y[i] = (tile->v[i] * re - tile->u[i] * im) / power;
            weight[i] = factor * power;
            doubtful[i] = model->density && 2 * reach * power >= model->density->highest &&
                          square(sqrt(x[i] * x[i] + y[i] * y[i]) + model->peak) * power >=
                              model->density->highest / 2;
        }
    }
    for (size_t symbol = 0; symbol >> model->bits == 0; symbol++, cells += FEW_LANES) {
        const whitening point = point_of(model, symbol);
#pragma GCC unroll 1
        for (size_t i = 0; i < FEW_LANES; i++) {
            cells[i] = offset + weight[i] * (square(x[i] - point.re) + square(y[i] - point.im));
        }
    }
}

static inline void find_likelihoods(const qn_llr_model *model, const sample_tile *tile,
                                    double *restrict cells, int64_t *doubtful)
{
    const size_t count = (size_t)FEW_LANES << model->bits;
    if (model->density) {
        const qn_density table = *model->density;
        measure_points(model, tile, 0, 1, cells, doubtful);
        for (size_t i = 0; i < count; i++) {
            const double q = cells[i] < table.highest && cells[i] > table.lowest ? cells[i] : table.lowest;
            cells[i] = M_LOG2E * qn_density_within(&table, q);
        }
    } else {
        const double power = -(1 / model->kappa + (double)model->width) / 2;
        measure_points(model, tile, 1, model->kappa, cells, doubtful);
        for (size_t i = 0; i < count; i++) {
            cells[i] = power * short_log2(cells[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        cells[i] = short_exp2(cells[i] > -1000 ? cells[i] : -1000);
    }
}

/* The first bit splits the cells in halves, whose sum leaves the same task with one bit fewer. */
static inline void split_sum(double *cells, size_t half, double *restrict zeros, double *restrict ones)
{
    typedef double quad __attribute__((vector_size(32), may_alias));
    quad sums[2][2] = {0};
    quad *low = (quad *)cells;
    const quad *high = (quad *)(cells + half);
    for (size_t i = 0; i < half / 4; i += 2) {
        for (size_t part = 0; part < 2; part++) {
            sums[0][part] += low[i + part];
            sums[1][part] += high[i + part];
            low[i + part] += high[i + part];
        }
    }
    memcpy(zeros, sums[0], sizeof sums[0]);
    memcpy(ones, sums[1], sizeof sums[1]);
}

/* For a tile of up to FEW_LANES. The LLRs of a sample that it marks as doubtful mean nothing. */
static inline void sum_many_points(const qn_llr_model *model, const sample_tile *tile, float *llr,
                                   int64_t *doubtful)
{
    _Alignas(64) double cells[FEW_LANES * QNOISE_MAX_POINTS];
    double zeros[QN_MOST_BITS * FEW_LANES];
    double ones[QN_MOST_BITS * FEW_LANES];
    float values[QN_MOST_BITS * FEW_LANES];
    const size_t bits = model->bits;
    find_likelihoods(model, tile, cells, doubtful);
    for (size_t bit = 0; bit < bits; bit++) {
        split_sum(cells, (size_t)FEW_LANES << (bits - 1 - bit), zeros + bit * FEW_LANES,
                  ones + bit * FEW_LANES);
    }
    for (size_t i = 0; i < bits * FEW_LANES; i++) {
        const bool is_sound = zeros[i] > LEAST_SUM && ones[i] > LEAST_SUM;
        values[i] = is_sound ? (float)(M_LN2 * (short_log2(ones[i]) - short_log2(zeros[i]))) : NAN;
    }
    for (size_t i = 0; i < tile->lanes; i++) {
        for (size_t bit = 0; bit < bits; bit++) {
            llr[i * bits + bit] = values[bit * FEW_LANES + i];
            doubtful[i] |= isnan(values[bit * FEW_LANES + i]);
        }
    }
}

#endif
