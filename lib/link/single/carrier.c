/* One carrier: the symbols themselves, or root-raised-cosine pulses and their matched filter. */
#include "base/error.h"
#include "base/memory.h"
#include "link/modulation.h"
#include "link/single/pulse.h"
#include "link/stages.h"
#include "link/theory/theory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    const qn_point *point;
    bool is_shaped, uses_gains;
    qn_pulse pulse;
    qnoise_cf32 *samples, *scratch, *symbols, *gains;
} carrier;

static qnoise_status shape(const qn_point *point, size_t symbols, qn_packet *packet)
{
    const size_t sps = point->config->sps;
    *packet = (qn_packet){.symbols = symbols,
                          .samples = qn_pulse_samples(sps, symbols),
                          .overhead = 1,
                          .spreading = (double)sps,
                          .smear = sps > 1 ? QN_PULSE_SYMBOLS : 0,
                          .cost = sps > 1 ? 6 : 2};
    return QNOISE_OK;
}

static qnoise_status open_carrier(void *state, const qn_point *point)
{
    carrier *self = state;
    const qnoise_ber_config *config = point->config;
    const qn_packet *packet = &point->layout.packet;
    self->point = point;
    self->is_shaped = config->sps > 1;
    self->uses_gains =
        qn_has_gain(config) && qn_gain_is_known(config) && !point->modulation->differential;
    if (!self->is_shaped) {
        return QNOISE_OK;
    }
    qn_pulse_init(&self->pulse, config->sps, config->rolloff);
    self->samples = qn_allocate_aligned(packet->samples, sizeof(qnoise_cf32));
    self->scratch = qn_allocate_aligned(qn_pulse_scratch(packet->symbols), sizeof(qnoise_cf32));
    self->symbols = qn_allocate_aligned(packet->symbols, sizeof(qnoise_cf32));
    self->gains = qn_allocate_aligned(packet->symbols, sizeof(qnoise_cf32));
    return self->samples && self->scratch && self->symbols && self->gains ? QNOISE_OK
                                                                          : QN_OUT_OF_MEMORY();
}

static void close_carrier(void *state)
{
    carrier *self = state;
    free(self->samples);
    free(self->scratch);
    free(self->symbols);
    free(self->gains);
}

static qnoise_cf32 *send(void *state, qnoise_cf32 *symbols)
{
    carrier *self = state;
    if (!self->is_shaped) {
        return symbols;
    }
    qn_pulse_shape(&self->pulse, symbols, self->point->layout.packet.symbols, self->samples,
                   self->scratch);
    return self->samples;
}

/* The filter matched to the faded pulse: it weights each sample by the conjugate of its gain. What
 * comes out is a real gain times the symbol, plus noise of the usual power. */
static qn_observation combine(carrier *self, qn_medium *medium)
{
    const qn_pulse *pulse = &self->pulse;
    const qn_packet *packet = &self->point->layout.packet;
    float *samples = (float *)medium->samples;
    float *gains = (float *)medium->gains;
    for (size_t n = 0; n < 2 * packet->samples; n += 2) {
        const double i = samples[n];
        const double q = samples[n + 1];
        samples[n] = (float)(i * gains[n] + q * gains[n + 1]);
        samples[n + 1] = (float)(q * gains[n] - i * gains[n + 1]);
        gains[n] = gains[n] * gains[n] + gains[n + 1] * gains[n + 1];
        gains[n + 1] = 0;
    }
    const size_t count = packet->symbols;
    qn_pulse_filter(pulse, &pulse->matched, medium->samples, self->symbols, count, self->scratch);
    qn_pulse_filter(pulse, &pulse->energy, medium->gains, self->gains, count, self->scratch);
    for (size_t n = 0; n < count; n++) {
        self->gains[n] = sqrtf(crealf(self->gains[n]));
    }
    qn_symbols()->divide((const float *)self->symbols, (const float *)self->gains, samples, count);
    return (qn_observation){.symbols = medium->samples, .gains = self->gains};
}

static qn_observation receive(void *state, qn_medium *medium)
{
    carrier *self = state;
    if (!self->is_shaped) {
        return (qn_observation){.symbols = medium->samples,
                                .gains = self->uses_gains ? medium->gains : NULL};
    }
    if (self->uses_gains) {
        return combine(self, medium);
    }
    qn_pulse_filter(&self->pulse, &self->pulse.matched, medium->samples, self->symbols,
                    self->point->layout.packet.symbols, self->scratch);
    return (qn_observation){.symbols = self->symbols};
}

static void assume_noise(const void *state, qnoise_demapper_config *noise)
{
    const carrier *self = state;
    noise->scale *= self->is_shaped ? qn_pulse_tail_factor(&self->pulse, noise->kappa) : 1;
}

static qnoise_status default_threshold(const void *state, qnoise_limiter limiter, double *threshold)
{
    const carrier *self = state;
    const qn_point *point = self->point;
    const double usual_gain = fabs(point->config->mult_mean) + 2 * point->config->mult_scale;
    const double peak = point->modulation->peak * (usual_gain > 0 ? usual_gain : 1) *
                        (self->is_shaped ? self->pulse.crest : 1);
    return qnoise_default_threshold(limiter, peak, qn_sample_scale(point), threshold);
}

const qn_waveform qn_single_carrier = {
    .shape = shape,
    .state_size = sizeof(carrier),
    .open = open_carrier,
    .close = close_carrier,
    .send = send,
    .receive = receive,
    .assume_noise = assume_noise,
    .default_threshold = default_threshold,
    .exact_rate = qn_ber_theory,
};
