#include "link/detector.h"

#include "base/error.h"
#include "base/memory.h"
#include "code/code.h"
#include "link/modulation.h"
#include "receiver/llr.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Soft values have 8 bits, so they reach 128 steps either way. */
static const double STEPS_FOR_AN_LLR = 16;
static const double STEPS_FOR_A_CLEAN_BIT = 32;

/* Without a code, the nearest point is the likeliest one in circular noise, and in any noise that
 * treats the axes of a grid separately. */
static bool needs_demapper(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    if (point->code->family) {
        return point->receiver->soft_values != QNOISE_LLR_HARD;
    }
    const bool separable = point->modulation->is_grid && config->rho == 0 &&
                           (config->mult_scale == 0 || config->mult_real);
    return point->receiver->soft_values == QNOISE_LLR_EXACT && point->layout.packet.smear == 0 &&
           !config->recording && !separable && !qn_noise_is_circular(point);
}

bool qn_only_slices(const qn_point *point)
{
    return !point->receiver->receive && !needs_demapper(point);
}

/* Gaussian LLRs grow with the SNR, so at a fixed scale the 8 bits would clip them near the signal's
 * level, and turn the receiver that is meant to suffer from outliers into a robust one. In heavy
 * tails they are scaled to the signal instead, as a radio's gain control does. */
static double soft_factor(const qn_point *point, const qnoise_demapper_config *demapper)
{
    const qnoise_ber_config *config = point->config;
    if (point->kappa <= 0 || demapper->kappa != 0) {
        return STEPS_FOR_AN_LLR;
    }
    const double gap = 2 * point->modulation->half_gap / demapper->scale;
    const double power =
        config->mult_mean * config->mult_mean + config->mult_scale * config->mult_scale;
    return fmax(fmin(STEPS_FOR_A_CLEAN_BIT / (gap * gap * power), STEPS_FOR_AN_LLR), FLT_MIN);
}

static qnoise_status create_demapper(qn_detector *detector, const void *waveform)
{
    const qn_point *point = detector->point;
    const qnoise_ber_config *sweep = point->config;
    qnoise_demapper_config config = qnoise_demapper_defaults();
    config.points = point->modulation->points;
    config.point_count = point->modulation->order;
    config.method = point->receiver->soft_values;
    /* A differential decision compares two noisy symbols. */
    config.scale = point->scale * (point->modulation->differential ? M_SQRT2 : 1);
    if (config.method == QNOISE_LLR_EXACT) {
        const bool unrelated = sweep->recording && qnoise_recording_is_real(sweep->recording);
        config.kappa = isnan(sweep->receiver_kappa) ? point->kappa : sweep->receiver_kappa;
        config.iq = unrelated ? QNOISE_IQ_INDEPENDENT : sweep->iq;
        config.rho = sweep->rho;
    }
    point->waveform->assume_noise(waveform, &config);
    config.scale = fmin(fmax(config.scale, QN_MIN_DEMAPPER_SCALE), QN_MAX_DEMAPPER_SCALE);
    detector->soft_factor = (float)soft_factor(point, &config);
    return qnoise_demapper_create(&config, &detector->demapper);
}

qnoise_status qn_detector_open(qn_detector *detector, const qn_point *point, const void *waveform)
{
    const size_t symbols = point->layout.symbols;
    const double mean = point->config->mult_mean;
    detector->point = point;
    QN_TRY(needs_demapper(point) ? create_demapper(detector, waveform) : QNOISE_OK);
    if (mean != 0 && mean != 1) {
        detector->mean_gains = qn_allocate_aligned(symbols, sizeof(qnoise_cf32));
        if (!detector->mean_gains) {
            return QN_OUT_OF_MEMORY();
        }
        for (size_t n = 0; n < symbols; n++) {
            detector->mean_gains[n] = (float)fmin(fmax(mean, -FLT_MAX), FLT_MAX);
        }
    }
    detector->equalised = qn_allocate_aligned(symbols, sizeof(qnoise_cf32));
    detector->llr = qn_allocate_aligned(symbols * point->modulation->bits, sizeof(float));
    return detector->equalised && detector->llr ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

void qn_detector_close(qn_detector *detector)
{
    qnoise_demapper_destroy(detector->demapper);
    free(detector->mean_gains);
    free(detector->equalised);
    free(detector->llr);
}

void qn_detect(qn_detector *detector, qn_observation seen, uint8_t *labels, uint8_t *soft)
{
    const qn_modulation *modulation = detector->point->modulation;
    const size_t count = detector->point->layout.symbols;
    if (modulation->differential) {
        seen = (qn_observation){.symbols = seen.symbols + 1, .gains = seen.symbols};
    } else if (!seen.gains) {
        seen.gains = detector->mean_gains;
    }
    if (detector->demapper) {
        qnoise_demapper_llr_cf32(detector->demapper, seen.symbols, seen.gains, detector->llr,
                                 count);
        qnoise_llr_to_soft_bits(detector->llr, detector->soft_factor, soft,
                                count * modulation->bits);
        return;
    }
    if (seen.gains) {
        qn_symbols()->divide((const float *)seen.symbols, (const float *)seen.gains,
                             (float *)detector->equalised, count);
        seen.symbols = detector->equalised;
    }
    qn_slice(modulation, seen.symbols, labels, count);
}
