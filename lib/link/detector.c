#include "link/detector.h"

#include "base/error.h"
#include "base/memory.h"
#include "code/bits.h"
#include "link/modulation.h"
#include "receiver/llr.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Soft values have 8 bits, so they reach 128 steps either way. */
static const double STEPS_FOR_AN_LLR = 16;
static const double STEPS_FOR_A_CLEAN_BIT = 32;

/* Without a code, the nearest point is the likeliest one in circular noise, and in any noise that
 * treats the axes of a grid separately. */
static bool needs_demapper(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    if (point->receiver->gives_llrs) {
        return false;
    }
    if (point->code) {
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

/* With memory, real noise is not the I of complex noise. */
bool qn_only_i_matters(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    const bool q_tells_nothing =
        point->receiver->soft_values != QNOISE_LLR_EXACT ||
        (config->rho == 0 && (point->assumed->gaussian || config->iq == QNOISE_IQ_INDEPENDENT));
    return qn_modulation_is_real(point->modulation) && point->layout.packet.smear == 0 &&
           !qn_has_gain(config) && !point->receiver->receive && !config->recording &&
           !point->noise->model && qn_memory_of_noise(point) == 0 &&
           (q_tells_nothing || !needs_demapper(point));
}

/* Gaussian LLRs grow with the SNR, so at a fixed scale the 8 bits would clip them near the signal's
 * level, and turn the receiver that is meant to suffer from outliers into a robust one. In heavy
 * tails they are scaled to the signal instead, as a radio's gain control does. */
static double soft_factor(const qn_point *point, const qnoise_demapper_config *demapper)
{
    const qnoise_ber_config *config = point->config;
    const bool assumes_tails = demapper->method == QNOISE_LLR_EXACT && !point->assumed->gaussian;
    if (point->dist->gaussian || point->dist->bounded || assumes_tails ||
        point->layout.packet.levelled) {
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
        config.law = point->assumed->config;
        config.kappa = point->assumed->kappa;
        config.scale /= point->assumed == point->dist ? 1 : point->law_scale;
        config.iq = unrelated ? QNOISE_IQ_INDEPENDENT : sweep->iq;
        config.rho = sweep->rho;
    }
    point->waveform->assume_noise(waveform, &config);
    config.scale = fmin(fmax(config.scale, QN_MIN_DEMAPPER_SCALE), QN_MAX_DEMAPPER_SCALE);
    detector->soft_factor = (float)soft_factor(point, &config);
    if (point->layout.only_i_matters) {
        config.scale = fmax(config.scale * M_SQRT1_2, QN_MIN_DEMAPPER_SCALE);
    }
    return qnoise_demapper_create(&config, &detector->demapper);
}

qnoise_status qn_detector_open(qn_detector *detector, const qn_point *point, const void *waveform)
{
    const size_t symbols = point->layout.symbols;
    const float mean = qn_mean_gain(point->config);
    detector->point = point;
    detector->soft_factor = (float)STEPS_FOR_AN_LLR;
    QN_TRY(needs_demapper(point) ? create_demapper(detector, waveform) : QNOISE_OK);
    if (mean != 1) {
        detector->mean_gains = qn_allocate_aligned(symbols, sizeof(qnoise_cf32));
        if (!detector->mean_gains) {
            return QN_OUT_OF_MEMORY();
        }
        for (size_t n = 0; n < symbols; n++) {
            detector->mean_gains[n] = mean;
        }
    }
    detector->equalised = qn_allocate_aligned(symbols, sizeof(qnoise_cf32));
    detector->llr = qn_allocate_aligned(symbols * point->modulation->bits, sizeof(float));
    detector->bytes = qn_allocate_aligned(symbols, point->modulation->bits);
    return detector->equalised && detector->llr && detector->bytes ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

void qn_detector_close(qn_detector *detector)
{
    qnoise_demapper_destroy(detector->demapper);
    free(detector->mean_gains);
    free(detector->equalised);
    free(detector->llr);
    free(detector->bytes);
}

static qn_observation frame_of(const qn_detector *detector, qn_observation seen, size_t frame)
{
    const size_t start = frame * detector->point->layout.symbols;
    if (!seen.symbols) {
        return seen; /* such a packet is one frame */
    }
    if (detector->point->modulation->differential) {
        return (qn_observation){.symbols = seen.symbols + 1, .gains = seen.symbols};
    }
    return (qn_observation){.symbols = seen.symbols + start,
                            .gains = seen.gains ? seen.gains + start : detector->mean_gains};
}

static void slice(qn_detector *detector, qn_observation seen, uint8_t *labels)
{
    const qn_modulation *modulation = detector->point->modulation;
    const size_t count = detector->point->layout.symbols;
    if (seen.values) {
        qn_symbols()->slice_axis(modulation->axes[0], seen.values, labels, count);
        return;
    }
    if (seen.gains) {
        qn_symbols()->divide((const float *)seen.symbols, (const float *)seen.gains,
                             (float *)detector->equalised, count);
        seen.symbols = detector->equalised;
    }
    qn_slice(modulation, seen.symbols, labels, count);
}

void qn_detect_llrs(qn_detector *detector, qn_observation seen, size_t frame, float *llr)
{
    const qn_point *point = detector->point;
    const size_t count = point->layout.symbols;
    const size_t width = point->modulation->bits;
    seen = frame_of(detector, seen, frame);
    if (seen.llr) {
        memcpy(llr, seen.llr, count * width * sizeof *llr);
    } else if (detector->demapper && seen.values) {
        qnoise_demapper_llr_f32(detector->demapper, seen.values, NULL, llr, count);
    } else if (detector->demapper) {
        qnoise_demapper_llr_cf32(detector->demapper, seen.symbols, seen.gains, llr, count);
    } else {
        const float sure = point->code->hard_llr;
        uint8_t *labels = (uint8_t *)detector->llr;
        slice(detector, seen, labels);
        qn_unpack_bits(labels, width, 1, detector->bytes, count);
        for (size_t n = 0; n < count * width; n++) {
            llr[n] = detector->bytes[n] ? sure : -sure;
        }
    }
}

void qn_detect_labels(qn_detector *detector, qn_observation seen, size_t frame, uint8_t *labels)
{
    const size_t count = detector->point->layout.symbols;
    const size_t width = detector->point->modulation->bits;
    if (!detector->demapper && !seen.llr) {
        slice(detector, frame_of(detector, seen, frame), labels);
        return;
    }
    qn_detect_llrs(detector, seen, frame, detector->llr);
    qnoise_llr_to_soft_bits(detector->llr, detector->soft_factor, detector->bytes, count * width);
    qn_pack_bits(detector->bytes, QN_RECEIVED_PLACE, width, labels, count);
}
