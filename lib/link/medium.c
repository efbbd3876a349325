#include "link/medium.h"

#include "base/config.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double qn_sample_scale(const qn_point *point)
{
    return point->scale * sqrt(point->layout.packet.spreading);
}

uint64_t qn_fade_samples(const qnoise_ber_config *config)
{
    return config->mult_scale > 0 ? config->mult_hold : 1;
}

bool qn_has_gain(const qnoise_ber_config *config)
{
    return config->mult_scale != 0 || config->mult_mean != 1;
}

bool qn_gain_is_known(const qnoise_ber_config *config)
{
    return strcmp(config->csi, "perfect") == 0;
}

bool qn_noise_is_circular(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    return !config->recording && config->rho == 0 &&
           (config->iq == QNOISE_IQ_DEPENDENT || point->kappa == 0);
}

qnoise_status qn_medium_open(qn_medium *medium, const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    medium->point = point;
    qnoise_channel_config fading = qnoise_channel_defaults();
    qnoise_channel_config noise = fading;
    qn_config_pass(qnoise_channel_table(), &fading, qnoise_ber_table(), config);
    fading.seed = point->seed;
    fading.recording = NULL;
    fading.noise = noise.noise;
    noise.noise = config->noise;
    noise.seed = point->seed;
    noise.kappa = point->kappa;
    noise.scale = qn_sample_scale(point);
    noise.iq = config->iq;
    noise.rho = config->rho;
    noise.burst = config->burst;
    noise.recording = config->recording;
    QN_TRY(qnoise_channel_create(&fading, &medium->fading));
    QN_TRY(qnoise_channel_create(&noise, &medium->noise));
    if (!qn_has_gain(config)) {
        return QNOISE_OK;
    }
    medium->gains = qn_allocate_aligned(point->layout.packet.samples, sizeof *medium->gains);
    return medium->gains ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

void qn_medium_close(qn_medium *medium)
{
    qnoise_channel_destroy(medium->fading);
    qnoise_channel_destroy(medium->noise);
    free(medium->gains);
}

static void start_on_boundary(qnoise_channel *channel, const qn_layout *layout, uint64_t unit,
                              uint64_t held)
{
    const uint64_t samples = layout->unit_frames * layout->packet.samples;
    const uint64_t start = unit * qn_divide_up(samples, held) * held;
    if (qnoise_channel_position(channel) != start) {
        qnoise_channel_seek(channel, start);
    }
}

void qn_medium_start_unit(qn_medium *medium, uint64_t unit)
{
    const qn_point *point = medium->point;
    start_on_boundary(medium->noise, &point->layout, unit, point->config->burst);
    if (medium->gains) {
        start_on_boundary(medium->fading, &point->layout, unit, qn_fade_samples(point->config));
    }
}

void qn_medium_carry(qn_medium *medium, qnoise_cf32 *samples)
{
    const size_t count = medium->point->layout.packet.samples;
    medium->samples = samples;
    if (medium->gains) {
        qnoise_channel_process_cf32(medium->fading, samples, count, samples, medium->gains, count,
                                    NULL);
    }
    qnoise_channel_process_cf32(medium->noise, samples, count, samples, NULL, count, NULL);
}
