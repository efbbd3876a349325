/* From the caller's samples to the lanes of a window, in units that no input can overflow. */
#ifndef QN_RECEIVER_TRACKING_KERNELS_LOAD_H
#define QN_RECEIVER_TRACKING_KERNELS_LOAD_H

#include "base/sizes.h"
#include "receiver/tracking/kernels/window.h"

/* In the innovation's units. Noise that is weaker than the first allows is taken to be that strong,
 * and a sample beyond the second, or lost, counts as an outlier of that size. */
static const double LARGEST_SIGNAL = 1e4;
static const float LARGEST_SAMPLE = 1e8F;

/* Single precision can solve the system while no innovation is believed to be below this share of
 * the signal's power (-50 dB). */
static const double LEAST_NOISE = 1e-5;

static inline bool is_finite(const float *values, size_t width)
{
    return isfinite(values[0]) && isfinite(values[width - 1]);
}

static inline size_t first_reaching(const window *w, size_t start)
{
    return start - qn_smaller(start, w->plan->tail);
}

static inline size_t past_last(const window *w, const qn_windows *job, size_t start)
{
    return qn_smaller(start + w->plan->periods, job->symbols);
}

static inline double largest_gain(const window *w, const qn_windows *job, size_t start)
{
    const size_t width = w->plan->link->width;
    float largest = job->gain ? 0 : 1;
    for (size_t n = first_reaching(w, start); job->gain && n < past_last(w, job, start); n++) {
        const float *gain = job->gain + n * width;
        if (is_finite(gain, width)) {
            largest = fmaxf(largest, fmaxf(fabsf(gain[0]), fabsf(gain[width - 1])));
        }
    }
    return largest;
}

static inline void load_gains(const window *w, const qn_windows *job, size_t start, double factor,
                              int lane)
{
    static const float one[2] = {1, 0};
    const size_t width = w->plan->link->width == 2 ? 2 : 1;
    for (size_t n = first_reaching(w, start); n < past_last(w, job, start); n++) {
        const float *gain = job->gain ? job->gain + n * width : one;
        symbol *at = &w->symbols[n + w->plan->span - 1 - start];
        if (is_finite(gain, width)) {
            at->gain[0][lane] = (float)(factor * gain[0]);
            at->gain[1][lane] = width == 2 ? (float)(factor * gain[1]) : 0;
        }
    }
}

static inline void load_samples(const window *w, const qn_windows *job, size_t start, double factor,
                                int lane)
{
    const qn_tracked_link *link = w->plan->link;
    const size_t width = link->width;
    const size_t total = (job->symbols - 1) * link->sps + link->pulse_length;
    const size_t count = qn_smaller(total - start * link->sps, w->sample_count);
    const float *in = job->in + start * link->sps * width;
    for (size_t m = 0; m < count; m++, in += width) {
        w->samples[m].present[lane] = 1;
        for (size_t axis = 0; axis < w->plan->axes; axis++) {
            const double value = factor * in[axis];
            w->samples[m].values[axis][lane] =
                fabs(value) < LARGEST_SAMPLE ? (float)value : LARGEST_SAMPLE;
        }
    }
}

/* The predictor's first tap, by which the samples are multiplied as they are loaded. */
static inline float leading_tap(const qn_predictor *predictor)
{
    return predictor->taps[predictor->order][0][0][0];
}

static inline void load_lane(const window *w, const qn_windows *job, size_t start, int lane)
{
    const qn_plan *plan = w->plan;
    const double point_size = plan->link->points.peak * plan->tap_size;
    const double signal = largest_gain(w, job, start) * point_size;
    const double scale = fmax(job->scale, signal / LARGEST_SIGNAL);
    (*w->least)[lane] = (float)(LEAST_NOISE * (signal / scale) * (signal / scale));
    load_gains(w, job, start, point_size / scale, lane);
    load_samples(w, job, start, leading_tap(&plan->link->habits.predictor) / scale, lane);
}

static inline void take_out_colour(const window *w)
{
    const qn_predictor *predictor = &w->plan->link->habits.predictor;
    const size_t axes = w->plan->axes;
    const float unscale = 1 / leading_tap(predictor);
    for (size_t m = 0; m < w->sample_count; m++) {
        const size_t order = qn_smaller(m, predictor->order);
        for (size_t axis = 0; axis < axes; axis++) {
            const float(*taps)[2] = predictor->taps[order][axis];
            floats sum = all(0);
            for (size_t from = 0; from < axes; from++) {
                for (size_t lag = 0; lag <= order && (from == axis || predictor->crossed); lag++) {
                    sum += taps[lag][from] * w->samples[m - lag].values[from];
                }
            }
            sum *= unscale * w->samples[m].present;
            w->rows[m * axes + axis] = (row){.received = sum, .mean = sum};
        }
    }
}

static inline void load_windows(const window *w, const qn_windows *job, size_t first, size_t count)
{
    memset(w->samples, 0, w->sample_count * sizeof *w->samples);
    memset(w->symbols, 0, w->symbol_count * sizeof *w->symbols);
    *w->least = all(0);
    for (size_t lane = 0; lane < count; lane++) {
        load_lane(w, job, (first + lane) * QN_HOP, (int)lane);
    }
    take_out_colour(w);
}

#endif
