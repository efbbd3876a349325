#include "link/ofdm/known.h"

#include "base/sizes.h"

#include <complex.h>
#include <math.h>

/* The mean response is taken at this many instants for each Doppler cycle in a symbol. */
enum { LOOKS_A_CYCLE = 32, MOST_LOOKS = 32 };

/* An echo later than the transform is long has the gains of one that is earlier by that much. */
static void add_tap(const qn_ofdm_plan *plan, size_t delay, double re, double im,
                    qn_planes response)
{
    const size_t at = (delay + plan->size - plan->offset) % plan->size;
    response.re[at] += (float)re;
    response.im[at] += (float)im;
}

static void fill(const qn_ofdm_plan *plan, double re, double im, qn_planes response)
{
    for (size_t bin = 0; bin < plan->size; bin++) {
        response.re[bin] = (float)re;
        response.im[bin] = (float)im;
    }
}

void qn_fixed_response(const qnoise_ber_config *config, const qn_ofdm_plan *plan, qn_fft *fft,
                       qn_planes response)
{
    const double mean = config->mult_mean != 0 ? config->mult_mean : 1;
    if (config->tap_count == 0 || !qn_gain_is_known(config)) {
        fill(plan, mean, 0, response);
        return;
    }
    qn_planes_clear(response, plan->size);
    for (size_t k = 0; k < config->tap_count; k++) {
        add_tap(plan, k, mean * creal(config->taps[k]), mean * cimag(config->taps[k]), response);
    }
    qn_fft_forward(fft, response.re, response.im);
}

bool qn_response_moves(const qnoise_ber_config *config, const qn_ofdm_plan *plan)
{
    /* Behind taps, no few instants tell the mean of a gain that is new at each sample. */
    const bool lasts = plan->span == 0 || !qn_gain_is_white(config, &plan->fading);
    return qn_gain_is_known(config) && (plan->fading.is_on || (config->mult_scale > 0 && lasts));
}

static double flat_response(const qn_ofdm_plan *plan, const float *gains, qn_planes response)
{
    double re = 0;
    double im = 0;
    double power = 0;
    for (size_t n = 0; n < 2 * plan->size; n += 2) {
        re += gains[n];
        im += gains[n + 1];
        power += (double)gains[n] * gains[n] + (double)gains[n + 1] * gains[n + 1];
    }
    const double size = (double)plan->size;
    fill(plan, re / size, im / size, response);
    return fmax(power - (re * re + im * im) / size, 0) / size;
}

double qn_moving_response(qn_medium *medium, const qn_ofdm_plan *plan, qn_fft *fft, size_t start,
                          qnoise_cf32 *taps, qn_planes response)
{
    if (plan->span == 0) {
        return flat_response(plan, (const float *)(medium->gains + start), response);
    }
    const double cycles = plan->fading.doppler * (double)plan->size;
    const size_t looks = qn_at_most(1 + (uint64_t)(LOOKS_A_CYCLE * cycles), MOST_LOOKS);
    qn_planes_clear(response, plan->size);
    for (size_t look = 0; look < looks; look++) {
        qn_medium_response(medium, start + (2 * look + 1) * plan->size / (2 * looks), taps);
        for (size_t k = 0; k < plan->span; k++) {
            add_tap(plan, k, crealf(taps[k]) / (double)looks, cimagf(taps[k]) / (double)looks,
                    response);
        }
    }
    qn_fft_forward(fft, response.re, response.im);
    return plan->from_motion;
}
