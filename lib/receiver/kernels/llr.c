/* Every loop runs across a tile of samples, so one code vectorises for any constellation.
 *
 * Far from the constellation, the likelihoods of its points agree to more digits than a double
 * has. So each is formed directly as a ratio to that of the nearest point, and is never
 * exponentiated whole. An outlier at 1e38 then still gets its LLR of 1e-38 to float precision. */
#include "receiver/llr.h"

#include "channel/kernels/elementary.h"

#include <float.h>
#include <string.h>

enum { MOST_LANES = 128, CELLS = 8 * QNOISE_MAX_POINTS };

/* The log-likelihood outside the support. It is finite so that differences are never NaN. */
static const double impossible = -1e300;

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

static inline double square(double x)
{
    return x * x;
}

static void split(const float *samples, size_t width, size_t count, double *restrict re,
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
static void load(const qn_llr_model *model, const float *in, const float *gain, sample_tile *tile)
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

static void find_nearest(const qn_llr_model *model, sample_tile *tile)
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

static void decide(const qn_llr_model *model, const sample_tile *tile, float *llr)
{
    for (size_t bit = 0; bit < model->bits; bit++) {
        const int mask = 1 << (model->bits - 1 - bit);
        for (size_t i = 0; i < tile->lanes; i++) {
            const float sign = (int)tile->nearest_symbol[i] & mask ? 1.0F : -1.0F;
            llr[i * model->bits + bit] =
                fabs(tile->gain_re[i]) + fabs(tile->gain_im[i]) > 0 ? sign : 0;
        }
    }
}

/* ln of (1 + kappa own)^power / (1 + kappa nearest)^power, for squared distances that differ by
 * `excess`. If the nearest point is itself impossible, the divisor is 1. */
static inline double log_ratio(double kappa, double power, double own, double nearest,
                               double excess)
{
    const double own_base = 1 + kappa * own;
    const int nearest_possible = 1 + kappa * nearest > 0;
    const double other_base = nearest_possible ? 1 + kappa * nearest : 1;
    const double change = kappa * (nearest_possible ? excess : own);
    const double size =
        log_one_plus(fabs(change) / (own_base < other_base ? own_base : other_base));
    return own_base > 0 ? power * copysign(size, change) : impossible;
}

static void gaussian_row(whitening point, const sample_tile *tile, double *restrict row)
{
    for (size_t i = 0; i < tile->lanes; i++) {
        row[i] = -0.5 * farther_in_plane(tile, i, received(point, tile, i));
    }
}

static void radial_row(whitening point, double kappa, double dim, const sample_tile *tile,
                       double *restrict row)
{
    const double power = -(1 / kappa + dim) / 2;
    for (size_t i = 0; i < tile->lanes; i++) {
        const place p = received(point, tile, i);
        const double u = tile->u[i];
        const double v = tile->v[i];
        row[i] = log_ratio(kappa, power, square(u - p.u) + square(v - p.v),
                           square(u - tile->nearest_u[i]) + square(v - tile->nearest_v[i]),
                           farther_in_plane(tile, i, p));
    }
}

static inline double axis_ratio(double kappa, double power, double y, double p, double nearest)
{
    return log_ratio(kappa, power, square(y - p), square(y - nearest), farther_by(y, p, nearest));
}

static void independent_row(whitening point, double kappa, const sample_tile *tile,
                            double *restrict row)
{
    const double power = -(1 / kappa + 1) / 2;
    for (size_t i = 0; i < tile->lanes; i++) {
        const place p = received(point, tile, i);
        const double sum = axis_ratio(kappa, power, tile->u[i], p.u, tile->nearest_u[i]) +
                           axis_ratio(kappa, power, tile->v[i], p.v, tile->nearest_v[i]);
        row[i] = sum > impossible / 2 ? sum : impossible;
    }
}

/* The model is wrong about a sample that no point can have sent, so distance has to decide. */
static void rescue_impossible(const qn_llr_model *model, const sample_tile *tile, double *rows)
{
    const size_t lanes = tile->lanes;
    double best[MOST_LANES];
    double gaussian[MOST_LANES];
    memcpy(best, rows, lanes * sizeof *best);
    for (size_t symbol = 1; symbol >> model->bits == 0; symbol++) {
        const double *row = rows + symbol * lanes;
        for (size_t i = 0; i < lanes; i++) {
            best[i] = row[i] > best[i] ? row[i] : best[i];
        }
    }
    for (size_t symbol = 0; symbol >> model->bits == 0; symbol++) {
        double *row = rows + symbol * lanes;
        gaussian_row(point_of(model, symbol), tile, gaussian);
        for (size_t i = 0; i < lanes; i++) {
            row[i] = best[i] > impossible ? row[i] : gaussian[i];
        }
    }
}

/* A row of log-likelihoods for each point. */
static void weigh_points(const qn_llr_model *model, const sample_tile *tile, double *rows)
{
    for (size_t symbol = 0; symbol >> model->bits == 0; symbol++) {
        const whitening point = point_of(model, symbol);
        double *row = rows + symbol * tile->lanes;
        if (model->kappa == 0) {
            gaussian_row(point, tile, row);
        } else if (model->independent) {
            independent_row(point, model->kappa, tile, row);
        } else {
            radial_row(point, model->kappa, (double)model->width, tile, row);
        }
    }
    if (model->kappa < 0) {
        rescue_impossible(model, tile, rows);
    }
}

/* The mean likelihood of a set of points is exp(top) (1 + excess), where top is its largest
 * log-likelihood. That neither underflows nor loses small differences. */
typedef struct {
    double *top;
    double *excess;
} point_sets;

static inline point_sets from_cell(point_sets sets, size_t cell)
{
    return (point_sets){sets.top + cell, sets.excess + cell};
}

/* Joins each of the first `half` cells with the one that many further on. `out` may be `in`. */
static void fold(point_sets in, size_t half, point_sets out)
{
#pragma GCC ivdep
    for (size_t i = 0; i < half; i++) {
        const double first = in.top[i];
        const double second = in.top[half + i];
        const double first_excess = in.excess[i];
        const double second_excess = in.excess[half + i];
        const double upper = first < second ? second_excess : first_excess;
        const double lower = first < second ? first_excess : second_excess;
        const double shrink = exponential_less_one(-fabs(first - second));
        out.top[i] = first < second ? second : first;
        out.excess[i] = (upper + (lower + shrink + lower * shrink)) / 2;
    }
}

static point_sets join_all(point_sets sets, size_t cells, size_t lanes, point_sets scratch)
{
    for (; cells > lanes; cells /= 2, sets = scratch) {
        fold(sets, cells / 2, scratch);
    }
    return sets;
}

static void compare(point_sets zeros, point_sets ones, size_t lanes, float *llr, size_t stride)
{
    float values[MOST_LANES];
    for (size_t i = 0; i < lanes; i++) {
        const double value =
            (ones.top[i] - zeros.top[i]) +
            log_one_plus((ones.excess[i] - zeros.excess[i]) / (1 + zeros.excess[i]));
        values[i] = (float)(fabs(value) > FLT_MAX ? copysign(FLT_MAX, value) : value);
    }
    for (size_t i = 0; i < lanes; i++) {
        llr[i * stride] = values[i];
    }
}

/* The first bit splits the rows in halves. Folding them together leaves the same task with one bit
 * fewer, so all the bits cost about three exponentials for each point. */
static void sum_over_points(point_sets sets, size_t bits, size_t lanes, float *llr)
{
    double spare[2][CELLS / 2];
    const point_sets for_zeros = {spare[0], spare[1]};
    const point_sets for_ones = from_cell(for_zeros, CELLS / 4);
    for (size_t bit = 0; bit < bits; bit++) {
        const size_t half = lanes << (bits - 1 - bit);
        compare(join_all(sets, half, lanes, for_zeros),
                join_all(from_cell(sets, half), half, lanes, for_ones), lanes, llr + bit, bits);
        if (half > lanes) {
            fold(sets, half, sets);
        }
    }
}

static void demap(const qn_llr_model *model, const float *in, const float *gain, float *llr,
                  size_t count)
{
    const size_t fitting = (size_t)CELLS >> model->bits;
    const size_t most = fitting < MOST_LANES ? fitting : MOST_LANES;
    _Alignas(64) double top[CELLS];
    _Alignas(64) double excess[CELLS];
    _Alignas(64) sample_tile tile;
    for (size_t done = 0; done < count; done += tile.lanes) {
        tile.lanes = count - done < most ? count - done : most;
        load(model, in + done * model->width, gain ? gain + done * model->width : NULL, &tile);
        find_nearest(model, &tile);
        if (model->hard) {
            decide(model, &tile, llr + done * model->bits);
            continue;
        }
        weigh_points(model, &tile, top);
        memset(excess, 0, (tile.lanes << model->bits) * sizeof *excess);
        sum_over_points((point_sets){top, excess}, model->bits, tile.lanes,
                        llr + done * model->bits);
    }
}

static void quantise(const float *llr, float factor, uint8_t *soft, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const float scaled = factor * llr[i];
        const float known = isnan(scaled) ? 0 : scaled;
        const float held = known < -128 ? -128 : known > 127 ? 127 : known;
        /* Rounded down before 128 is added, so that a tiny negative value keeps its sign. */
        const int whole = (int)held;
        soft[i] = (uint8_t)(128 + whole - (held < (float)whole ? 1 : 0));
    }
}

const qn_llr_kernels QN_KERNEL(qn_llr) = {demap, quantise};
