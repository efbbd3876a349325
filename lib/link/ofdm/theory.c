/* On a carrier the noise is Gaussian, and its level is the mean of the levels of a symbol's
 * samples. Where that mean has a known law, each carrier is a link with one sample a symbol. */
#include "link/ofdm/theory.h"

#include "base/error.h"
#include "dsp/phasor.h"
#include "link/ofdm/known.h"
#include "link/ofdm/weights.h"
#include "link/stages.h"
#include "link/theory/flat.h"

#include <math.h>
#include <stdlib.h>

/* The link counts as exact while interference changes its error rate by less than this. */
static const double NEGLIGIBLE_CHANGE = 1e-3;

/* Rates for one point, at tens of microseconds or more each where they are not Gaussian. */
enum { MOST_SLOW_RATES = 4096 };

typedef struct {
    qn_dist dist;
    double sigma;
    size_t trials; /* if not 0, `dist` is Gaussian, and a binomial count of impulses raises it */
    double chance, impulse;
} carrier_noise;

static bool find_carrier_noise(const qn_point *point, double size, carrier_noise *noise)
{
    qnoise_law_config law = point->dist->config;
    double kappa = point->dist->kappa;
    *noise = (carrier_noise){.sigma = point->scale * M_SQRT1_2};
    if (qn_noise_is_coloured(point) || !qn_noise_is_circular(point)) {
        return false;
    }
    if (point->dist->gaussian) {
        noise->dist = *point->dist;
        return true;
    }
    if (point->config->burst > 1 || qn_memory_of_noise(point) > 0) {
        return false;
    }
    if (law.law == QNOISE_LAW_CLASS_A) {
        law.impulse_index *= size;
    } else if (law.law == QNOISE_LAW_K) {
        law.k_shape *= size;
    } else if (law.law == QNOISE_LAW_STABLE || kappa == 1) {
        noise->sigma *= pow(size, (kappa == 1 ? 1 : 1 / law.alpha) - 0.5);
    } else if (law.law == QNOISE_LAW_BERNOULLI) {
        noise->trials = (size_t)size;
        noise->chance = law.impulse_prob;
        noise->impulse = pow(10, law.impulse_db / 10) / size;
        law = qnoise_law_defaults();
    } else {
        return false;
    }
    return isfinite(noise->sigma) && qn_dist_make(&law, kappa, &noise->dist) == QNOISE_OK;
}

static double carrier_rate(const qn_modulation *modulation, const carrier_noise *noise,
                           qn_flat_gain gain)
{
    const double trials = (double)noise->trials;
    double log_weight = trials * log1p(-noise->chance);
    double rate = 0;
    for (size_t count = 0; count <= noise->trials; count++) {
        const double hits = (double)count;
        const double weight = exp(log_weight);
        if (weight > 1e-17 * rate) {
            const double sigma = noise->sigma * sqrt(1 + hits * noise->impulse);
            rate += weight * qn_flat_rate(modulation, &noise->dist, sigma, gain);
        }
        log_weight += log((trials - hits) / (hits + 1) * noise->chance / (1 - noise->chance));
    }
    return rate;
}

static double delay_power(const float *taps, size_t count, double frequency)
{
    const qn_phasor step = qn_phasor_at(frequency);
    double re = 0;
    double im = 0;
    for (size_t k = 0; k < count; k++) {
        const double turned = re * step.re - im * step.im + taps[k];
        im = re * step.im + im * step.re;
        re = turned;
    }
    return re * re + im * im;
}

typedef struct {
    const qn_point *point;
    qn_ofdm_plan plan;
    carrier_noise noise;
    float taps[QNOISE_MAX_PATHS][QN_DELAY_TAPS];
    qn_planes fixed; /* the taps' response */
} link_model;

static qn_flat_gain carrier_gain(const link_model *link, size_t carrier)
{
    const qnoise_ber_config *config = link->point->config;
    const qn_fading_plan *fading = &link->plan.fading;
    const size_t bin = qn_carrier_bin(&link->plan, carrier);
    const double fixed = hypot(link->fixed.re[bin], link->fixed.im[bin]);
    if (!fading->has_paths) {
        return (qn_flat_gain){fixed * config->mult_mean, fixed * config->mult_scale,
                              config->mult_kappa, config->mult_real};
    }
    double first = 0;
    double power = 0;
    for (size_t p = 0; p < fading->path_count; p++) {
        const qn_path *path = &fading->paths[p];
        const double passed =
            delay_power(link->taps[p], path->tap_count, (double)bin / (double)link->plan.size);
        first = p == 0 ? sqrt(passed) : first;
        power += passed * path->amplitude * path->amplitude;
    }
    return (qn_flat_gain){.mean = fixed * first * (fading->mean + fading->direct * fading->scale),
                          .scale = fixed * fabs(fading->scale) * sqrt(power)};
}

static bool gain_has_formula(const link_model *link)
{
    const qnoise_ber_config *config = link->point->config;
    const qn_ofdm_plan *plan = &link->plan;
    const qn_fading_plan *fading = &plan->fading;
    if (plan->spacing > 0 ||
        (!qn_gain_is_known(config) && (plan->span > 0 || config->mult_scale > 0))) {
        return false;
    }
    if (fading->has_paths) {
        return fading->kappa == 0 && (fading->mean == 0 || fading->direct == 0);
    }
    const bool lasts = fading->is_on || (plan->span > 0 && config->mult_hold > 1) ||
                       config->mult_hold % (plan->size + plan->prefix) == 0;
    const bool has_law = config->mult_kappa == 0 || config->mult_mean == 0 || config->mult_real;
    return config->mult_scale == 0 || (lasts && has_law && config->mult_kappa <= 2);
}

/* With every carrier's sigma multiplied by `louder`. */
static double mean_rate(const link_model *link, double louder)
{
    const qn_ofdm_plan *plan = &link->plan;
    const size_t distinct = plan->span > 0 ? plan->used : 1;
    double sum = 0;
    for (size_t carrier = 0; carrier < distinct; carrier++) {
        qn_flat_gain gain = carrier_gain(link, carrier);
        gain.mean /= louder;
        gain.scale /= louder;
        sum += gain.mean == 0 && gain.scale == 0
                   ? 0.5
                   : carrier_rate(link->point->modulation, &link->noise, gain);
    }
    return sum / (double)distinct;
}

static double rate_unless_disturbed(const link_model *link)
{
    const double interference = link->plan.from_echoes + link->plan.from_motion;
    const double added = interference / (2 * link->noise.sigma * link->noise.sigma);
    if (added > NEGLIGIBLE_CHANGE) {
        return NAN;
    }
    const double rate = mean_rate(link, 1);
    return added == 0 || mean_rate(link, sqrt(1 + added)) <= rate * (1 + NEGLIGIBLE_CHANGE) ? rate
                                                                                            : NAN;
}

static qnoise_status find_taps(link_model *link)
{
    const qn_ofdm_plan *plan = &link->plan;
    for (size_t p = 0; plan->fading.has_paths && p < plan->fading.path_count; p++) {
        qn_path_taps(&plan->fading, &plan->fading.paths[p], link->taps[p]);
    }
    link->fixed = qn_planes_allocate(plan->size);
    if (!link->fixed.re) {
        return QN_OUT_OF_MEMORY();
    }
    qn_fft *fft = NULL;
    QN_TRY(qn_fft_create(plan->size, 1, &fft));
    qnoise_ber_config taps_alone = *link->point->config;
    taps_alone.mult_mean = 1;
    qn_fixed_response(&taps_alone, plan, fft, link->fixed);
    qn_fft_destroy(fft);
    return QNOISE_OK;
}

double qn_ofdm_theory(const qn_point *point)
{
    link_model link = {.point = point};
    if (point->receiver->receive || qn_plan_ofdm(point, &link.plan) != QNOISE_OK ||
        !gain_has_formula(&link) ||
        !find_carrier_noise(point, (double)link.plan.size, &link.noise) ||
        (!point->dist->gaussian && link.plan.span > 0 && link.plan.used > MOST_SLOW_RATES)) {
        return NAN;
    }
    const double rate = find_taps(&link) == QNOISE_OK ? rate_unless_disturbed(&link) : NAN;
    free(link.fixed.re);
    return rate;
}
