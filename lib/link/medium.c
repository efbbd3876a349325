#include "link/medium.h"

#include "base/config.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

double qn_sample_scale(const qn_point *point)
{
    return point->scale * sqrt(point->layout.packet.spreading);
}

double qn_source_kappa(const qn_point *point)
{
    return point->noise->model || point->config->recording ? 0 : point->kappa;
}

bool qn_has_gain(const qnoise_ber_config *config)
{
    return config->mult_scale != 0 || config->mult_mean != 1;
}

bool qn_gain_is_known(const qnoise_ber_config *config)
{
    return strcmp(config->csi, "none") != 0;
}

float qn_mean_gain(const qnoise_ber_config *config)
{
    return config->mult_mean != 0 ? (float)fmin(fmax(config->mult_mean, -FLT_MAX), FLT_MAX) : 1;
}

bool qn_gain_is_white(const qnoise_ber_config *config, const qn_fading_plan *plan)
{
    return !plan->is_on && config->mult_scale > 0 && config->mult_hold == 1;
}

bool qn_noise_is_circular(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    return !config->recording && config->rho == 0 &&
           (config->iq == QNOISE_IQ_DEPENDENT || point->dist->gaussian);
}

double qn_memory_of_noise(const qn_point *point)
{
    const double memory = qnoise_noise_memory(point->noise, qn_source_kappa(point), 1);
    return memory > 1 ? memory : 0;
}

static qnoise_channel_config fading_of(const qn_point *point)
{
    const qnoise_channel_config none = qnoise_channel_defaults();
    qnoise_channel_config fading = none;
    qn_config_pass(qnoise_channel_table(), &fading, qnoise_ber_table(), point->config);
    fading.seed = point->seed;
    fading.recording = NULL;
    fading.burst = none.burst;
    fading.noise = none.noise;
    fading.noise.sample_rate = point->noise->sample_rate;
    return fading;
}

qnoise_status qn_medium_fading(const qn_point *point, qn_fading_plan *plan)
{
    const qnoise_channel_config fading = fading_of(point);
    return qn_plan_fading(&fading, plan);
}

size_t qn_medium_span(const qn_point *point)
{
    const size_t taps = point->config->tap_count;
    qn_fading_plan plan;
    return qn_medium_fading(point, &plan) == QNOISE_OK && plan.has_paths
               ? plan.length + qn_larger(taps, 1) - 1
               : taps;
}

/* A draw that a channel would keep for ever lasts a packet, so that a point averages over draws.
 * A response that jumped within a packet could not be equalised. */
void qn_choose_hold(qn_point *point, const qn_fading_plan *plan)
{
    const qnoise_ber_config *config = point->config;
    const size_t packet = point->layout.packet.samples;
    const uint64_t hold = config->mult_scale > 0 || plan->is_on ? config->mult_hold : 1;
    const bool by_packets =
        plan->doppler == 0 && (plan->is_on || (config->tap_count > 0 && hold > 1));
    point->layout.hold = by_packets ? qn_divide_up(qn_larger(hold, 2), packet) * packet : hold;
}

static qnoise_status open_fading(qn_medium *medium)
{
    const qn_point *point = medium->point;
    qnoise_channel_config fading = fading_of(point);
    qn_fading_plan plan;
    QN_TRY(qn_plan_fading(&fading, &plan));
    medium->tap_count = qn_medium_span(point);
    medium->delay = plan.lead;
    if (medium->tap_count == 0 && !qn_has_gain(point->config)) {
        return QNOISE_OK;
    }
    fading.mult_hold = point->layout.hold;
    if (plan.doppler == 0) {
        fading.fading.doppler = fading.fading.doppler_hz = NAN;
        fading.fading.doppler_spectrum = QNOISE_DOPPLER_CLARKE;
    }
    QN_TRY(qnoise_channel_create(&fading, &medium->fading));
    if (medium->tap_count > 0) {
        return QNOISE_OK;
    }
    medium->gains = qn_allocate_aligned(point->layout.packet.samples, sizeof *medium->gains);
    return medium->gains ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

static qnoise_channel_config noise_of(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    qnoise_channel_config noise = qnoise_channel_defaults();
    noise.seed = point->seed;
    noise.kappa = qn_source_kappa(point);
    noise.scale = qn_sample_scale(point) / point->law_scale;
    noise.iq = config->iq;
    noise.rho = config->rho;
    noise.burst = config->burst;
    noise.noise = *point->noise;
    noise.recording = config->recording;
    return noise;
}

qnoise_status qn_create_noise_source(const qn_point *point, qnoise_source **source)
{
    const qnoise_channel_config noise = noise_of(point);
    qnoise_source_config config = qnoise_source_defaults();
    qn_config_pass(qnoise_source_table(), &config, qnoise_channel_table(), &noise);
    config.scale = noise.scale * (point->layout.only_i_matters ? M_SQRT1_2 : 1);
    config.scale_is_given = true;
    config.domain = QNOISE_DOMAIN_ADDITIVE;
    return qnoise_source_create(&config, source);
}

qnoise_status qn_medium_open(qn_medium *medium, const qn_point *point)
{
    const qnoise_channel_config noise = noise_of(point);
    medium->point = point;
    QN_TRY(open_fading(medium));
    return point->layout.only_i_matters ? qn_create_noise_source(point, &medium->noise_on_i)
                                        : qnoise_channel_create(&noise, &medium->noise);
}

void qn_medium_close(qn_medium *medium)
{
    qnoise_channel_destroy(medium->fading);
    qnoise_channel_destroy(medium->noise);
    qnoise_source_destroy(medium->noise_on_i);
    free(medium->gains);
}

static void move_to(qnoise_channel *channel, uint64_t position)
{
    if (channel && qnoise_channel_position(channel) != position) {
        qnoise_channel_seek(channel, position);
    }
}

void qn_medium_start_unit(qn_medium *medium, uint64_t unit)
{
    const qn_layout *layout = &medium->point->layout;
    move_to(medium->fading, unit * layout->fading_stride);
    move_to(medium->noise, unit * layout->noise_stride);
    if (medium->noise_on_i) {
        qnoise_source_seek(medium->noise_on_i, unit * layout->noise_stride);
    }
}

void qn_medium_carry(qn_medium *medium, qnoise_cf32 *samples)
{
    const size_t count = medium->point->layout.packet.samples;
    medium->samples = samples;
    if (medium->tap_count > 0) {
        medium->position = qnoise_channel_position(medium->fading);
        qnoise_channel_seek(medium->fading, medium->position);
    }
    if (medium->fading) {
        qnoise_channel_process_cf32(medium->fading, samples, count, samples, medium->gains, count,
                                    NULL);
    }
    qnoise_channel_process_cf32(medium->noise, samples, count, samples, NULL, count, NULL);
}

void qn_medium_response(qn_medium *medium, size_t sample, qnoise_cf32 *taps)
{
    qnoise_channel_response(medium->fading, medium->position + sample, 1, 1, taps);
}
