#include "ber/medium.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <math.h>
#include <stdlib.h>

double qn_sample_scale(const qn_ber_plan *plan, const qn_point *point)
{
    return point->scale * sqrt((double)plan->settings.config.sps);
}

static qnoise_status create_channels(qn_medium *medium)
{
    const qnoise_ber_config *config = &medium->plan->settings.config;
    qnoise_channel_config fading = qnoise_channel_defaults();
    fading.seed = medium->point->seed;
    qnoise_channel_config noise = fading;
    fading.mult_kappa = config->mult_kappa;
    fading.mult_scale = config->mult_scale;
    fading.mult_mean = config->mult_mean;
    fading.mult_hold = config->mult_hold;
    fading.mult_real = config->mult_real;
    noise.kappa = medium->point->kappa;
    noise.scale = qn_sample_scale(medium->plan, medium->point);
    noise.iq = config->iq;
    noise.rho = config->rho;
    noise.burst = config->burst;
    noise.recording = config->recording;
    QN_TRY(qnoise_channel_create(&fading, &medium->fading));
    return qnoise_channel_create(&noise, &medium->noise);
}

qnoise_status qn_medium_open(qn_medium *medium, const qn_ber_plan *plan, const qn_point *point)
{
    const qn_layout *layout = &point->layout;
    const size_t size = sizeof *medium->samples;
    medium->plan = plan;
    medium->point = point;
    QN_TRY(create_channels(medium));
    medium->symbols = medium->samples = qn_allocate_aligned(layout->samples, size);
    const bool is_shaped = plan->settings.config.sps > 1;
    if (is_shaped) {
        medium->symbols = qn_allocate_aligned(layout->sent_symbols, size);
        medium->scratch = qn_allocate_aligned(qn_pulse_scratch(layout->sent_symbols), size);
    }
    const bool has_gain = qn_has_gain(&plan->settings.config);
    if (has_gain) {
        medium->gains = qn_allocate_aligned(layout->samples, size);
    }
    const bool allocated = medium->samples && medium->symbols && (medium->scratch || !is_shaped) &&
                           (medium->gains || !has_gain);
    return allocated ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

void qn_medium_close(qn_medium *medium)
{
    qnoise_channel_destroy(medium->fading);
    qnoise_channel_destroy(medium->noise);
    if (medium->symbols != medium->samples) {
        free(medium->symbols);
    }
    free(medium->samples);
    free(medium->gains);
    free(medium->scratch);
}

static void start_on_boundary(qnoise_channel *channel, const qn_layout *layout, uint64_t unit,
                              uint64_t held)
{
    const uint64_t start = unit * qn_divide_up(layout->unit_frames * layout->samples, held) * held;
    if (qnoise_channel_position(channel) != start) {
        qnoise_channel_seek(channel, start);
    }
}

void qn_medium_start_unit(qn_medium *medium, uint64_t unit)
{
    const qnoise_ber_config *config = &medium->plan->settings.config;
    start_on_boundary(medium->noise, &medium->point->layout, unit, config->burst);
    if (medium->gains) {
        start_on_boundary(medium->fading, &medium->point->layout, unit, config->mult_hold);
    }
}

void qn_medium_carry_frame(qn_medium *medium)
{
    const qn_layout *layout = &medium->point->layout;
    const size_t count = layout->samples;
    qnoise_cf32 *samples = medium->samples;
    if (medium->scratch) {
        qn_pulse_shape(&medium->plan->pulse, medium->symbols, layout->sent_symbols, samples,
                       medium->scratch);
    }
    if (medium->gains) {
        qnoise_channel_process_cf32(medium->fading, samples, count, samples, medium->gains, count,
                                    NULL);
    }
    qnoise_channel_process_cf32(medium->noise, samples, count, samples, NULL, count, NULL);
}
