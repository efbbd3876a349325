/* Receiving one OFDM symbol. Each half of a round passes on only what it adds to what it was given:
 * a mean for each sample or carrier, and one variance for all. */
#include "receiver/iterative/iterative.h"

#include <float.h>
#include <math.h>

/* In units in which the signal and the usual noise together have power 1. */
static const double LARGEST_SAMPLE = 1e9;

/* The rounds stop once the symbols' variance is below this share of the noise's, or has fallen by
 * less than this share of itself. */
static const float SETTLED = 3e-3F;
static const float STALLED = 0.015F;

static double power_of(const float *pair)
{
    const double power = (double)pair[0] * pair[0] + (double)pair[1] * pair[1];
    return power <= DBL_MAX ? power : 0;
}

/* Returns the power that is the unit from here on. */
static double load_gains(qnoise_iterative *self, const float *response, const uint8_t *carriers)
{
    static const float one[2] = {1, 0};
    double sum = 0;
    for (size_t k = 0; k < self->size; k++) {
        const double size =
            carriers[k] == QNOISE_CARRIER_DATA ? self->peak : carriers[k] == QNOISE_CARRIER_PILOT;
        sum += size * size * power_of(response ? response + 2 * k : one);
    }
    const double unit = sum / (double)self->size + self->noise.median;
    const double shrink = 1 / sqrt(unit);
    for (size_t k = 0; k < self->size; k++) {
        const float *gain = response ? response + 2 * k : one;
        const bool is_data = carriers[k] == QNOISE_CARRIER_DATA && power_of(gain) > 0;
        const bool is_pilot = carriers[k] == QNOISE_CARRIER_PILOT && power_of(gain) > 0;
        self->gains.data.re[k] = is_data ? (float)(shrink * self->peak * gain[0]) : 0;
        self->gains.data.im[k] = is_data ? (float)(shrink * self->peak * gain[1]) : 0;
        self->gains.known.re[k] = is_pilot ? (float)(shrink * gain[0]) : 0;
        self->gains.known.im[k] = is_pilot ? (float)(shrink * gain[1]) : 0;
    }
    return unit;
}

static float held(double value, double limit, double if_lost)
{
    return (float)(fabs(value) < limit      ? value
                   : fabs(value) <= DBL_MAX ? copysign(limit, value)
                                            : if_lost);
}

static void load_samples(qnoise_iterative *self, const float *samples, double factor,
                         double if_lost)
{
    for (size_t n = 0; n < self->size; n++) {
        self->samples.re[n] = held(factor * samples[2 * n], LARGEST_SAMPLE, if_lost);
        self->samples.im[n] = held(factor * samples[2 * n + 1], LARGEST_SAMPLE, if_lost);
    }
}

/* From `means` and their variance to `values`, whose variance it returns. */
static float listen_to_samples(qnoise_iterative *self, double unit, float variance)
{
    const qn_iterative_kernels *steps = qn_iterative_steps_for(qn_isa_in_use());
    qn_residual_law law;
    qn_residual_law_of(&self->noise, unit, variance, &law);
    const qn_noise_findings found = steps->weigh_samples(&law, self->samples, self->means,
                                                         self->values, self->work, self->size);
    /* The mean of few samples may show no information, or less. */
    const float information = fmaxf(found.information, fmaxf(0.5F * found.precision, 1e-12F));
    const float unitary = (float)(1 / sqrt((double)self->size));
    steps->mix(unitary / information, self->values, unitary, self->means, self->size);
    qn_fft_forward(self->fft, self->values.re, self->values.im);
    return fminf(fmaxf(found.noise_share, 1e-12F), 1) / information;
}

/* From `values` and their precision to `means`, whose variance it returns. */
static float listen_to_carriers(qnoise_iterative *self, float precision)
{
    const qn_iterative_kernels *steps = qn_iterative_steps_for(qn_isa_in_use());
    const float variance = steps->weigh_carriers(&self->alphabet, &self->gains, self->values,
                                                 precision, self->means, self->work[0], self->size);
    /* How much of `values` is in the means, and must not be handed back to where it came from. */
    const float echo = fminf(variance * precision, 0.95F);
    const float factor = (float)(1 / sqrt((double)self->size)) / (1 - echo);
    steps->mix(factor, self->means, -echo * factor, self->values, self->size);
    qn_fft_inverse(self->fft, self->means.re, self->means.im);
    return variance / (1 - echo);
}

static float run_rounds(qnoise_iterative *self, double unit)
{
    float signal = listen_to_carriers(self, 0);
    float noise = listen_to_samples(self, unit, signal);
    for (size_t round = 1; round < self->rounds; round++) {
        const float before = signal;
        signal = listen_to_carriers(self, 1 / noise);
        const bool is_settled =
            signal < SETTLED * noise || fabsf(before - signal) < STALLED * before;
        noise = listen_to_samples(self, unit, signal);
        if (is_settled) {
            break;
        }
    }
    return noise;
}

void qnoise_iterative_run(qnoise_iterative *receiver, const qnoise_cf32 *samples,
                          const qnoise_cf32 *response, const uint8_t *carriers, qnoise_cf32 *values,
                          float *variance)
{
    const double unit =
        load_gains(receiver, (const float *)response, carriers ? carriers : receiver->carriers);
    const bool is_gaussian = receiver->noise.count == 1;
    load_samples(receiver, (const float *)samples, 1 / sqrt(unit),
                 is_gaussian ? 0 : LARGEST_SAMPLE);
    double noise = receiver->noise.powers[0];
    double factor = sqrt(unit);
    qn_complex_planes result = receiver->values;
    if (is_gaussian) {
        result = receiver->samples;
        factor /= sqrt((double)receiver->size);
        qn_fft_forward(receiver->fft, result.re, result.im);
    } else {
        noise = unit * run_rounds(receiver, unit);
    }
    float *out = (float *)values;
    for (size_t k = 0; k < receiver->size; k++) {
        out[2 * k] = held(factor * result.re[k], FLT_MAX, 0);
        out[2 * k + 1] = held(factor * result.im[k], FLT_MAX, 0);
    }
    *variance = (float)fmin(fmax(noise, FLT_MIN), FLT_MAX);
}
