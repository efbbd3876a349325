/* The receiver that uses the noise's memory, in place of the matched filter and the demapper. */
#include "base/error.h"
#include "base/memory.h"
#include "link/modulation.h"
#include "link/single/pulse.h"
#include "link/stages.h"
#include "receiver/llr.h"

#include <qnoise/tracker.h>

#include <math.h>
#include <stdlib.h>

typedef struct {
    const qn_point *point;
    qnoise_tracker *tracker;
    qnoise_cf32 *gains; /* one for each symbol */
    float *llr;
} tracking;

static const char *obstacle(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    const bool jumps = config->mult_scale > 0 && isnan(config->fading.doppler) &&
                       isnan(config->fading.doppler_hz) && qn_gain_is_known(config);
    return point->modulation->differential ? "a differential modulation: it needs a coherent one"
           : point->waveform != &qn_single_carrier ? "OFDM, whose receiver for that is iterative"
           : qn_medium_span(point) > 0             ? "multipath: it has no equaliser"
           : config->sps > 1 && jumps
               ? "pulses under a gain that jumps within them; give it a Doppler frequency"
           : point->assumed != point->dist && (config->recording || point->noise->model)
               ? "another law with a recording or a model, from which it takes the law"
               : NULL;
}

static qnoise_status study(const qn_point *point, void **made)
{
    const char *reason = obstacle(point);
    if (reason) {
        return QN_REFUSE("the receiver tracking does not apply to %s", reason);
    }
    const qnoise_ber_config *sweep = point->config;
    qnoise_tracker_config config = qnoise_tracker_defaults();
    config.points = point->modulation->points;
    config.point_count = point->modulation->order;
    config.recording = sweep->recording;
    config.noise = *point->noise;
    if (!sweep->recording && !point->noise->model) {
        config.noise.law = point->assumed->config;
        config.kappa = point->assumed->kappa;
    }
    config.iq = sweep->iq;
    config.rho = sweep->rho;
    config.burst = sweep->burst;
    double taps[QNOISE_MAX_SPS * QN_PULSE_SYMBOLS];
    if (sweep->sps > 1) {
        qn_pulse pulse;
        qn_pulse_init(&pulse, sweep->sps, sweep->rolloff);
        config.sps = sweep->sps;
        config.pulse = taps;
        config.pulse_length = sweep->sps * QN_PULSE_SYMBOLS;
        for (size_t n = 0; n < config.pulse_length; n++) {
            taps[n] = pulse.taps[n];
        }
    }
    return qnoise_tracker_create(&config, (qnoise_tracker **)made);
}

static void forget(void *made)
{
    qnoise_tracker_destroy(made);
}

static qnoise_status open_tracking(void *state, const qn_point *point, void *waveform)
{
    (void)waveform;
    tracking *self = state;
    const size_t symbols = point->layout.symbols;
    const double scale = qn_sample_scale(point) / point->law_scale;
    self->point = point;
    QN_TRY(qnoise_tracker_copy(point->study, &self->tracker));
    QN_TRY(qnoise_tracker_set_scale(
        self->tracker, fmin(fmax(scale, QN_MIN_DEMAPPER_SCALE), QN_MAX_DEMAPPER_SCALE)));
    self->gains = qn_allocate_aligned(symbols, sizeof *self->gains);
    self->llr = qn_allocate_aligned(symbols * point->modulation->bits, sizeof *self->llr);
    return self->gains && self->llr ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

static void close_tracking(void *state)
{
    tracking *self = state;
    qnoise_tracker_destroy(self->tracker);
    free(self->gains);
    free(self->llr);
}

static qn_observation receive(void *state, qn_medium *medium)
{
    tracking *self = state;
    const qnoise_ber_config *config = self->point->config;
    const size_t symbols = self->point->layout.symbols;
    const size_t centre = config->sps > 1 ? config->sps * (QN_PULSE_SYMBOLS / 2) : 0;
    const bool is_known = qn_gain_is_known(config);
    for (size_t n = 0; medium->gains && n < symbols; n++) {
        self->gains[n] = is_known ? medium->gains[n * config->sps + centre] : qn_mean_gain(config);
    }
    qnoise_tracker_llr(self->tracker, (const float *)medium->samples,
                       medium->gains ? (const float *)self->gains : NULL, self->llr, symbols);
    return (qn_observation){.llr = self->llr};
}

const qn_receiver qn_tracking_receiver = {
    .name = "tracking",
    .summary = "follows the noise's level and undoes its colour",
    .soft_values = QNOISE_LLR_EXACT,
    .gives_llrs = true,
    .study = study,
    .forget = forget,
    .state_size = sizeof(tracking),
    .open = open_tracking,
    .close = close_tracking,
    .receive = receive,
};
