/* A channel's life and settings. process.c passes samples through it. */
#include "base/config.h"
#include "base/error.h"
#include "base/versioned.h"
#include "channel/checks.h"
#include "channel/replay.h"
#include "channel/state.h"

#include <math.h>
#include <stdlib.h>

static qnoise_source_config stage_source(const qnoise_channel_config *config, qnoise_domain domain,
                                         double kappa, double scale)
{
    qnoise_source_config source = qnoise_source_defaults();
    source.seed = config->seed;
    source.stream = config->stream;
    source.domain = domain;
    source.kappa = kappa;
    source.scale = scale;
    return source;
}

/* Only the first can be refused: what the others use was checked by it, or before it. */
static qnoise_status configure_sources(qnoise_channel *channel, const qnoise_channel_config *config,
                                       double noise_scale)
{
    qnoise_source_config source = stage_source(config, QNOISE_DOMAIN_ADDITIVE, 0, noise_scale);
    qn_config_pass(qnoise_source_table(), &source, qnoise_channel_table(), config);
    QN_TRY(qnoise_source_configure(channel->additive, &source));

    source =
        stage_source(config, QNOISE_DOMAIN_MULTIPLICATIVE, config->mult_kappa, config->mult_scale);
    source.loc = config->mult_mean;
    QN_TRY(qnoise_source_configure(channel->multiplicative, &source));

    /* These are natural logarithms of the amplitude. */
    source = stage_source(config, QNOISE_DOMAIN_SHADOWING, 0, config->shadow_db * M_LN10 / 20);
    return qnoise_source_configure(channel->shadowing, &source);
}

static uint64_t to_turn_units(double turns)
{
    const uint64_t size = (uint64_t)(fmod(fabs(turns), 1) * 0x1p64);
    return turns < 0 ? 0 - size : size;
}

static void adopt(qnoise_channel *channel, const qnoise_channel_config *wanted, double noise_scale)
{
    qn_recording_hold(wanted->recording);
    qn_recording_release(channel->config.recording);
    channel->config = *wanted;
    channel->config.taps = qn_multipath_taps(channel->multipath);
    channel->noise_scale = noise_scale;
    channel->carrier.step = to_turn_units(wanted->cfo);
    channel->carrier.offset = to_turn_units(wanted->phase / (2 * M_PI));
    qn_timing_set(&channel->timing, wanted->epsilon);
}

qnoise_status qnoise_channel_configure(qnoise_channel *channel, const qnoise_channel_config *config)
{
    qnoise_channel_config wanted;
    double noise_scale = 0;
    QN_TRY(qn_config_import(qnoise_channel_table(), &wanted, config));
    if (wanted.real_signal != (channel->width == 1)) {
        return QN_REFUSE("real_signal cannot change once a channel is created");
    }
    QN_TRY(qn_check_channel_config(&wanted, &noise_scale));

    qn_multipath *multipath = NULL;
    if (!channel->multipath ||
        !qn_multipath_has_taps(channel->multipath, wanted.taps, wanted.tap_count)) {
        QN_TRY(qn_check_taps(&wanted));
        QN_TRY(qn_multipath_create(wanted.taps, wanted.tap_count, channel->width,
                                   channel->multipath, &multipath));
    }
    const qnoise_status status = configure_sources(channel, &wanted, noise_scale);
    if (status != QNOISE_OK) {
        qn_multipath_destroy(multipath);
        return status;
    }
    if (multipath) {
        qn_multipath_destroy(channel->multipath);
        channel->multipath = multipath;
    }
    adopt(channel, &wanted, noise_scale);
    return QNOISE_OK;
}

static qnoise_status set_up(qnoise_channel *channel, const qnoise_channel_config *config)
{
    const qnoise_source_config source = qnoise_source_defaults();
    channel->width = config->real_signal ? 1 : 2;
    QN_TRY(qn_timing_init(&channel->timing, channel->width));
    QN_TRY(qnoise_source_create(&source, &channel->shadowing));
    QN_TRY(qnoise_source_create(&source, &channel->multiplicative));
    QN_TRY(qnoise_source_create(&source, &channel->additive));
    return qnoise_channel_configure(channel, config);
}

qnoise_status qnoise_channel_create(const qnoise_channel_config *config, qnoise_channel **channel)
{
    *channel = NULL;
    qnoise_channel_config wanted;
    QN_TRY(qn_config_import(qnoise_channel_table(), &wanted, config));
    qnoise_channel *made = calloc(1, sizeof *made);
    if (!made) {
        return QN_OUT_OF_MEMORY();
    }
    const qnoise_status status = set_up(made, &wanted);
    if (status != QNOISE_OK) {
        qnoise_channel_destroy(made);
        return status;
    }
    *channel = made;
    return QNOISE_OK;
}

void qnoise_channel_destroy(qnoise_channel *channel)
{
    if (!channel) {
        return;
    }
    qn_timing_free(&channel->timing);
    qn_multipath_destroy(channel->multipath);
    qnoise_source_destroy(channel->shadowing);
    qnoise_source_destroy(channel->multiplicative);
    qnoise_source_destroy(channel->additive);
    qn_recording_release(channel->config.recording);
    free(channel);
}

void qnoise_channel_get_config(const qnoise_channel *channel, qnoise_channel_config *config)
{
    qn_versioned_export(config, config->struct_size, &channel->config, sizeof channel->config);
}

double qnoise_channel_noise_scale(const qnoise_channel *channel)
{
    return channel->noise_scale;
}

uint64_t qnoise_channel_position(const qnoise_channel *channel)
{
    return channel->position;
}

void qnoise_channel_seek(qnoise_channel *channel, uint64_t position)
{
    channel->position = position;
    channel->carrier.accumulated = channel->carrier.step * position;
    qn_timing_seek(&channel->timing, position);
    qn_multipath_clear(channel->multipath);
}

void qnoise_channel_reset(qnoise_channel *channel)
{
    qnoise_channel_seek(channel, 0);
    channel->saturated = 0;
    channel->clipped = 0;
}

uint64_t qnoise_channel_saturated(const qnoise_channel *channel)
{
    return channel->saturated;
}

uint64_t qnoise_channel_clipped(const qnoise_channel *channel)
{
    return channel->clipped;
}

uint64_t qnoise_channel_wraps(const qnoise_channel *channel)
{
    const qnoise_recording *recording = channel->config.recording;
    if (!recording || channel->position == 0) {
        return 0;
    }
    return (channel->position - 1) / qnoise_recording_period(recording, channel->width == 1);
}
