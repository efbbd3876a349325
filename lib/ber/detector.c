#include "ber/detector.h"

#include "base/error.h"
#include "base/memory.h"
#include "receiver/llr.h"

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Soft values have 8 bits, so they reach 128 steps either way. */
static const double STEPS_FOR_AN_LLR = 16;
static const double STEPS_FOR_A_CLEAN_BIT = 32;

static bool has_limiter(const qn_point *point)
{
    return point->receiver == QN_RECEIVER_CLIP || point->receiver == QN_RECEIVER_BLANK;
}

static qnoise_limiter limiter_of(const qn_point *point)
{
    return point->receiver == QN_RECEIVER_CLIP ? QNOISE_LIMITER_CLIP : QNOISE_LIMITER_BLANK;
}

/* Without a code, the nearest point is the likeliest one in circular noise, and in any noise that
 * treats the axes of a grid separately. */
static bool needs_demapper(const qnoise_ber_config *config, const qn_point *point)
{
    if (point->code->family) {
        return point->receiver != QN_RECEIVER_HARD;
    }
    const bool separable = point->modulation->is_grid && config->rho == 0 &&
                           (config->mult_scale == 0 || config->mult_real);
    return point->receiver == QN_RECEIVER_EXACT && config->sps == 1 && !config->recording &&
           !separable && !qn_noise_is_circular(config, point->kappa);
}

bool qn_only_slices(const qnoise_ber_config *config, const qn_point *point)
{
    return !has_limiter(point) && !needs_demapper(config, point);
}

static qnoise_status choose_threshold(qn_detector *detector)
{
    const qn_ber_plan *plan = detector->plan;
    const qnoise_ber_config *config = &plan->settings.config;
    const double usual_gain = fabs(config->mult_mean) + 2 * config->mult_scale;
    const double peak = detector->point->modulation->peak * (usual_gain > 0 ? usual_gain : 1) *
                        (config->sps > 1 ? plan->pulse.crest : 1);
    detector->threshold = config->threshold;
    if (config->threshold > 0) {
        return QNOISE_OK;
    }
    return qnoise_default_threshold(limiter_of(detector->point), peak,
                                    qn_sample_scale(plan, detector->point), &detector->threshold);
}

/* Gaussian LLRs grow with the SNR, so at a fixed scale the 8 bits would clip them near the signal's
 * level, and turn the receiver that is meant to suffer from outliers into a robust one. In heavy
 * tails they are scaled to the signal instead, as a radio's gain control does. */
static double soft_factor(const qn_detector *detector, const qnoise_demapper_config *demapper)
{
    const qnoise_ber_config *config = &detector->plan->settings.config;
    const qn_point *point = detector->point;
    if (point->kappa <= 0 || demapper->kappa != 0) {
        return STEPS_FOR_AN_LLR;
    }
    const double gap = 2 * point->modulation->half_gap / demapper->scale;
    const double power =
        config->mult_mean * config->mult_mean + config->mult_scale * config->mult_scale;
    return fmax(fmin(STEPS_FOR_A_CLEAN_BIT / (gap * gap * power), STEPS_FOR_AN_LLR), FLT_MIN);
}

static qnoise_status create_demapper(qn_detector *detector)
{
    const qnoise_ber_config *sweep = &detector->plan->settings.config;
    const qn_point *point = detector->point;
    qnoise_demapper_config config = qnoise_demapper_defaults();
    config.points = point->modulation->points;
    config.point_count = point->modulation->order;
    config.method = QNOISE_LLR_GAUSSIAN;
    /* A differential decision compares two noisy symbols. */
    double scale = point->scale * (point->modulation->differential ? M_SQRT2 : 1);
    if (point->receiver == QN_RECEIVER_EXACT) {
        const bool unrelated = sweep->recording && qnoise_recording_is_real(sweep->recording);
        config.method = QNOISE_LLR_EXACT;
        config.kappa = isnan(sweep->receiver_kappa) ? point->kappa : sweep->receiver_kappa;
        config.iq = unrelated ? QNOISE_IQ_INDEPENDENT : sweep->iq;
        config.rho = sweep->rho;
        scale *= sweep->sps > 1 ? qn_pulse_tail_factor(&detector->plan->pulse, config.kappa) : 1;
    }
    config.scale = fmin(fmax(scale, QN_MIN_DEMAPPER_SCALE), QN_MAX_DEMAPPER_SCALE);
    detector->soft_factor = (float)soft_factor(detector, &config);
    return qnoise_demapper_create(&config, &detector->demapper);
}

qnoise_status qn_detector_open(qn_detector *detector, const qn_ber_plan *plan,
                               const qn_point *point)
{
    const size_t symbols = point->layout.sent_symbols;
    detector->plan = plan;
    detector->point = point;
    if (has_limiter(point)) {
        QN_TRY(choose_threshold(detector));
    }
    if (needs_demapper(&plan->settings.config, point)) {
        QN_TRY(create_demapper(detector));
    }
    detector->filtered = qn_allocate_aligned(symbols, sizeof(qnoise_cf32));
    detector->symbol_gains = qn_allocate_aligned(symbols, sizeof(qnoise_cf32));
    detector->equalised = qn_allocate_aligned(symbols, sizeof(qnoise_cf32));
    detector->llr = qn_allocate_aligned(symbols * point->modulation->bits, sizeof(float));
    return detector->filtered && detector->symbol_gains && detector->equalised && detector->llr
               ? QNOISE_OK
               : QN_OUT_OF_MEMORY();
}

void qn_detector_close(qn_detector *detector)
{
    qnoise_demapper_destroy(detector->demapper);
    free(detector->filtered);
    free(detector->symbol_gains);
    free(detector->equalised);
    free(detector->llr);
}

/* The filter matched to the faded pulse: it weights each sample by the conjugate of its gain. What
 * comes out is a real gain times the symbol, plus noise of the usual power. */
static void combine(qn_detector *detector, qn_medium *medium)
{
    const qn_pulse *pulse = &detector->plan->pulse;
    const qn_layout *layout = &detector->point->layout;
    float *samples = (float *)medium->samples;
    float *gains = (float *)medium->gains;
    for (size_t n = 0; n < 2 * layout->samples; n += 2) {
        const double i = samples[n];
        const double q = samples[n + 1];
        samples[n] = (float)(i * gains[n] + q * gains[n + 1]);
        samples[n + 1] = (float)(q * gains[n] - i * gains[n + 1]);
        gains[n] = gains[n] * gains[n] + gains[n + 1] * gains[n + 1];
        gains[n + 1] = 0;
    }
    qn_pulse_filter(pulse, &pulse->matched, medium->samples, detector->equalised, layout->symbols,
                    medium->scratch);
    qn_pulse_filter(pulse, &pulse->energy, medium->gains, detector->symbol_gains, layout->symbols,
                    medium->scratch);
    for (size_t n = 0; n < layout->symbols; n++) {
        detector->symbol_gains[n] = sqrtf(crealf(detector->symbol_gains[n]));
    }
    qn_symbols()->divide((const float *)detector->equalised, (const float *)detector->symbol_gains,
                         (float *)detector->filtered, layout->symbols);
}

/* Each symbol is taken to be its gain times a point, plus noise. NULL gains are 1. */
typedef struct {
    const qnoise_cf32 *symbols, *gains;
} observation;

static observation observe(qn_detector *detector, qn_medium *medium)
{
    const qn_ber_plan *plan = detector->plan;
    const qn_point *point = detector->point;
    const bool differential = point->modulation->differential;
    const bool uses_gains = medium->gains && plan->settings.gain_known && !differential;
    observation seen = {medium->samples, uses_gains ? medium->gains : NULL};
    if (plan->settings.config.sps > 1 && uses_gains) {
        combine(detector, medium);
        seen = (observation){detector->filtered, detector->symbol_gains};
    } else if (plan->settings.config.sps > 1) {
        qn_pulse_filter(&plan->pulse, &plan->pulse.matched, medium->samples, detector->filtered,
                        point->layout.sent_symbols, medium->scratch);
        seen.symbols = detector->filtered;
    }
    const double mean = plan->settings.config.mult_mean;
    if (differential) {
        seen = (observation){seen.symbols + 1, seen.symbols};
    } else if (!uses_gains && mean != 0 && mean != 1) {
        for (size_t n = 0; n < point->layout.symbols; n++) {
            detector->symbol_gains[n] = (float)fmin(fmax(mean, -FLT_MAX), FLT_MAX);
        }
        seen.gains = detector->symbol_gains;
    }
    return seen;
}

void qn_detect(qn_detector *detector, qn_medium *medium, uint8_t *labels, uint8_t *soft)
{
    const qn_point *point = detector->point;
    const size_t count = point->layout.symbols;
    if (has_limiter(point)) {
        qnoise_limit_cf32(limiter_of(point), detector->threshold, medium->samples, medium->samples,
                          point->layout.samples, NULL);
    }
    observation seen = observe(detector, medium);
    if (detector->demapper) {
        qnoise_demapper_llr_cf32(detector->demapper, seen.symbols, seen.gains, detector->llr,
                                 count);
        qnoise_llr_to_soft_bits(detector->llr, detector->soft_factor, soft,
                                count * point->modulation->bits);
        return;
    }
    if (seen.gains) {
        qn_symbols()->divide((const float *)seen.symbols, (const float *)seen.gains,
                             (float *)detector->equalised, count);
        seen.symbols = detector->equalised;
    }
    qn_slice(point->modulation, seen.symbols, labels, count);
}
