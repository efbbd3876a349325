/* A tile of received samples, and the constellation point nearest to each. */
#ifndef QN_RECEIVER_DEMAPPER_KERNELS_SAMPLE_TILE_H
#define QN_RECEIVER_DEMAPPER_KERNELS_SAMPLE_TILE_H

#include "receiver/llr.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_LANES = 128 };

/* u and v are whitened, as llr.h describes. */
typedef struct {
    double u[MOST_LANES], v[MOST_LANES];
    double gain_re[MOST_LANES], gain_im[MOST_LANES];
    double nearest_u[MOST_LANES], nearest_v[MOST_LANES], nearest_symbol[MOST_LANES];
    size_t lanes;
} sample_tile;

typedef struct {
    double u, v;
} place;

/* Copied out of the model, so that the compiler need not fear that a store changes it. */
typedef struct {
    double re, im, inverse_sigma, inverse_rest, rho;
} whitening;

static inline double square(double x)
{
    return x * x;
}

static inline whitening point_of(const qn_llr_model *model, size_t symbol)
{
    const double im = model->width == 2 ? model->points[2 * symbol + 1] : 0;
    return (whitening){model->points[2 * symbol], im, model->inverse_sigma, model->inverse_rest,
                       model->rho};
}

static inline place received(whitening point, const sample_tile *tile, size_t i)
{
    const double re = tile->gain_re[i] * point.re - tile->gain_im[i] * point.im;
    const double im = tile->gain_re[i] * point.im + tile->gain_im[i] * point.re;
    return (place){point.inverse_sigma * re, point.inverse_rest * (im - point.rho * re)};
}

/* (y - p)^2 - (y - nearest)^2, without the cancellation. */
static inline double farther_by(double y, double p, double nearest)
{
    return (nearest - p) * ((y - p) + (y - nearest));
}

static inline double farther_in_plane(const sample_tile *tile, size_t i, place p)
{
    return farther_by(tile->u[i], p.u, tile->nearest_u[i]) +
           farther_by(tile->v[i], p.v, tile->nearest_v[i]);
}

static inline void split(const float *samples, size_t width, size_t count, double *restrict re,
                         double *restrict im)
{
    if (width == 1) {
        for (size_t i = 0; i < count; i++) {
            re[i] = samples[i];
            im[i] = 0;
        }
        return;
    }
    for (size_t i = 0; i < count; i++) {
        re[i] = samples[2 * i];
        im[i] = samples[2 * i + 1];
    }
}

/* What is not finite gets gain 0, which makes all points alike. */
static inline void load(const qn_llr_model *model, const float *in, const float *gain,
                        sample_tile *tile)
{
    const size_t lanes = tile->lanes;
    split(in, model->width, lanes, tile->u, tile->v);
    if (gain) {
        split(gain, model->width, lanes, tile->gain_re, tile->gain_im);
    } else {
        for (size_t i = 0; i < lanes; i++) {
            tile->gain_re[i] = 1;
            tile->gain_im[i] = 0;
        }
    }
    const whitening plane = point_of(model, 0);
    for (size_t i = 0; i < lanes; i++) {
        const double re = tile->u[i];
        const double im = tile->v[i];
        const int finite = fabs(re + im + tile->gain_re[i] + tile->gain_im[i]) <= DBL_MAX;
        tile->u[i] = finite ? plane.inverse_sigma * re : 0;
        tile->v[i] = finite ? plane.inverse_rest * (im - plane.rho * re) : 0;
        tile->gain_re[i] = finite ? tile->gain_re[i] : 0;
        tile->gain_im[i] = finite ? tile->gain_im[i] : 0;
    }
}

static inline void find_nearest(const qn_llr_model *model, sample_tile *tile)
{
    const size_t lanes = tile->lanes;
    const whitening first = point_of(model, 0);
    for (size_t i = 0; i < lanes; i++) {
        const place p = received(first, tile, i);
        tile->nearest_u[i] = p.u;
        tile->nearest_v[i] = p.v;
        tile->nearest_symbol[i] = 0;
    }
    for (int symbol = 1; symbol < 1 << model->bits; symbol++) {
        const whitening point = point_of(model, (size_t)symbol);
        for (size_t i = 0; i < lanes; i++) {
            const place p = received(point, tile, i);
            const int nearer = farther_in_plane(tile, i, p) < 0;
            tile->nearest_u[i] = nearer ? p.u : tile->nearest_u[i];
            tile->nearest_v[i] = nearer ? p.v : tile->nearest_v[i];
            tile->nearest_symbol[i] = nearer ? symbol : tile->nearest_symbol[i];
        }
    }
}

#endif
