/* Expectation-maximisation of the weights of a ladder of Gaussians, with a little diffusion between
 * neighbours at each step. */
#include "estimate/twin/smooth_law.h"

#include "base/error.h"
#include "estimate/laws/mixture_steps.h"
#include "estimate/twin/transcribe.h"

#include <math.h>
#include <stdlib.h>

enum { RUNGS = QNOISE_MAX_MIXTURE, STEPS = 1500 };

static const double MARGIN = 0.25; /* in ln sigma, past the mixture's own ends */
static const double CROWDING = 2;  /* the top rungs are e^this times as far apart as the lowest */
static const double DIFFUSION = 0.002; /* to each neighbour */

typedef double row[RUNGS];

static void place_rungs(const qnoise_law_fit *mixture, double unit, double *log_sigmas)
{
    const qnoise_law_config *law = &mixture->law;
    const double low = log(law->mixture_scales[0] * mixture->scale / unit) - MARGIN;
    const double high =
        log(law->mixture_scales[law->mixture_scale_count - 1] * mixture->scale / unit) + MARGIN;
    for (size_t k = 0; k < RUNGS; k++) {
        log_sigmas[k] =
            low + (high - low) * expm1(CROWDING * (double)k / (RUNGS - 1)) / expm1(CROWDING);
    }
}

/* In each bin, over that of the likeliest rung. */
static void tabulate(const qn_bins *bins, const double *log_sigmas, row *chances)
{
    for (size_t i = 0; i < bins->count; i++) {
        double most = -INFINITY;
        for (size_t k = 0; k < RUNGS; k++) {
            const qn_gaussians alone = {1, {{log_sigmas[k], 0}}};
            chances[i][k] = qn_gaussians_log_probability(&alone, &bins->bins[i]);
            most = fmax(most, chances[i][k]);
        }
        for (size_t k = 0; k < RUNGS; k++) {
            chances[i][k] = exp(fmax(chances[i][k] - most, -200));
        }
    }
}

static void step(const qn_bins *bins, row *chances, double *weights)
{
    row shares = {0};
    for (size_t i = 0; i < bins->count; i++) {
        double sum = 0;
        for (size_t k = 0; k < RUNGS; k++) {
            sum += weights[k] * chances[i][k];
        }
        const double unit = bins->bins[i].count / bins->total / sum;
        for (size_t k = 0; k < RUNGS; k++) {
            shares[k] += unit * weights[k] * chances[i][k];
        }
    }
    for (size_t k = 0; k < RUNGS; k++) {
        const double around = shares[k > 0 ? k - 1 : k] + shares[k + 1 < RUNGS ? k + 1 : k];
        weights[k] = shares[k] + DIFFUSION * (around - 2 * shares[k]) + 1e-15;
    }
}

static qnoise_status refit(const qn_bins *bins, double unit, qnoise_law_fit *mixture)
{
    row *chances = calloc(bins->count, sizeof *chances);
    if (!chances) {
        return QN_OUT_OF_MEMORY();
    }
    row log_sigmas;
    row weights;
    place_rungs(mixture, unit, log_sigmas);
    tabulate(bins, log_sigmas, chances);
    for (size_t k = 0; k < RUNGS; k++) {
        weights[k] = 1.0 / RUNGS;
    }
    for (size_t i = 0; i < STEPS; i++) {
        step(bins, chances, weights);
    }
    free(chances);
    qnoise_law_config *law = &mixture->law;
    law->mixture_weight_count = law->mixture_scale_count = RUNGS;
    for (size_t k = 0; k < RUNGS; k++) {
        const double ratio = exp(log_sigmas[k]) * unit / mixture->scale;
        law->mixture_weights[k] = qn_rounded(weights[k], 4);
        law->mixture_scales[k] = qn_rounded(fmin(fmax(ratio, 1e-30), 1e30), 5);
    }
    return QNOISE_OK;
}

qnoise_status qn_smooth_mixture(const qn_series *series, const qnoise_fit_result *fit,
                                qnoise_law_fit *mixture)
{
    qn_bins bins = {0};
    qnoise_status status = qn_bins_fill(&bins, series, fit);
    status = status ? status : refit(&bins, fit->scale, mixture);
    free(bins.bins);
    return status;
}
