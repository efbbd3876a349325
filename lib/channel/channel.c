/* A channel's life and settings. process.c passes samples through it. */
#include "base/config.h"
#include "base/error.h"
#include "base/versioned.h"
#include "channel/checks.h"
#include "channel/fading/profiles.h"
#include "channel/replay.h"
#include "channel/state.h"
#include "noise/options/recipe_of.h"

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
    source.scale_is_given = true;
    return source;
}

/* Only the first can be refused: what the others use was checked by it, or before it. */
static qnoise_status configure_sources(qnoise_channel *channel, const qnoise_channel_config *config,
                                       double noise_scale)
{
    qnoise_source_config source = stage_source(config, QNOISE_DOMAIN_ADDITIVE, 0, noise_scale);
    qn_config_pass(qnoise_source_table(), &source, qnoise_channel_table(), config);
    source.noise.density_db = NAN; /* it is in noise_scale */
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

/* What new settings need, made first so that a failure changes nothing. */
typedef struct {
    qnoise_channel_config config;
    double noise_scale;
    qn_timing_change timing;
    qn_fading_plan fading;

    /* Each is NULL if the present one stays, or none is needed. */
    qn_multipath *multipath;
    qn_fader *fader;
    qn_paths *paths;
} change;

static qnoise_status prepare_fading(const qnoise_channel *channel, change *next)
{
    const qn_fading_plan *plan = &next->fading;
    QN_TRY(qn_plan_fading(&next->config, &next->fading));
    if (plan->is_on && !qn_fader_suits(channel->fader, plan)) {
        QN_TRY(qn_fader_create(plan, &next->fader));
    }
    if (plan->has_paths && !qn_paths_suit(channel->paths, plan)) {
        QN_TRY(qn_paths_create(plan, channel->paths, &next->paths));
    }
    return QNOISE_OK;
}

static qnoise_status prepare(qnoise_channel *channel, change *next)
{
    const qnoise_channel_config *wanted = &next->config;
    if (wanted->real_signal != (channel->width == 1)) {
        return QN_REFUSE("real_signal cannot change once a channel is created");
    }
    QN_TRY(qn_check_channel_config(wanted, &next->noise_scale));
    QN_TRY(qn_timing_prepare(&channel->timing, wanted->epsilon, wanted->anti_alias, &next->timing));
    if (!channel->multipath ||
        !qn_multipath_has_taps(channel->multipath, wanted->taps, wanted->tap_count)) {
        QN_TRY(qn_check_taps(wanted));
        QN_TRY(qn_multipath_create(wanted->taps, wanted->tap_count, channel->width,
                                   channel->multipath, &next->multipath));
    }
    QN_TRY(prepare_fading(channel, next));
    return configure_sources(channel, wanted, next->noise_scale);
}

static void adopt_carrier(qnoise_channel *channel, const qnoise_channel_config *wanted)
{
    /* It is legal, but a whole number of hertz would do nothing at all. */
    if (fabs(wanted->cfo) > 0.5 && fabs(channel->config.cfo) <= 0.5) {
        qn_warn(&channel->warnings, QN_WARNING_CFO,
                "cfo is in cycles a sample, so %s acts as %s; divide hertz by the sample rate",
                QN_REAL(wanted->cfo),
                qnoise_format_rounded(wanted->cfo - round(wanted->cfo), 6).text);
    }
    channel->carrier.step = to_turn_units(wanted->cfo);
    channel->carrier.offset = to_turn_units(wanted->phase / (2 * M_PI));
}

static void adopt_fading(qnoise_channel *channel, const change *next)
{
    const qn_fading_plan *plan = &next->fading;
    const qnoise_channel_config *config = &next->config;
    if (next->fader || !plan->is_on) {
        qn_fader_destroy(channel->fader);
        channel->fader = next->fader;
    }
    if (next->paths || !plan->has_paths) {
        qn_paths_destroy(channel->paths);
        channel->paths = next->paths;
    }
    if (channel->fader) {
        qn_fader_set(channel->fader, plan, config->seed, (uint32_t)config->stream);
    }
    if (plan->hold == UINT64_MAX && channel->fading.hold != UINT64_MAX &&
        isnan(config->fading.doppler) && isnan(config->fading.doppler_hz)) {
        qn_warn(&channel->warnings, QN_WARNING_STILL,
                "with no Doppler frequency the paths do not fade, but keep one draw that the seed "
                "chooses; give doppler, doppler_hz or mult_hold, or a Doppler frequency of 0");
    }
    channel->fading = *plan;
}

static void adopt(qnoise_channel *channel, const change *next)
{
    qn_timing_adopt(&channel->timing, &next->timing);
    if (next->multipath) {
        qn_multipath_destroy(channel->multipath);
        channel->multipath = next->multipath;
    }
    adopt_fading(channel, next);
    adopt_carrier(channel, &next->config);
    qn_gauge_configure(&channel->gauge, &next->config);
    qn_recording_hold(next->config.recording);
    qn_recording_release(channel->config.recording);
    qn_noise_hold(&next->config.noise);
    qn_noise_release(&channel->config.noise);
    channel->config = next->config;
    channel->config.taps = qn_multipath_taps(channel->multipath);
    channel->config.fading.profile = qn_profile_name(next->config.fading.profile);
    channel->noise_scale = next->noise_scale;
}

qnoise_status qnoise_channel_configure(qnoise_channel *channel, const qnoise_channel_config *config)
{
    change next = {0};
    QN_TRY(qn_config_import(qnoise_channel_table(), &next.config, config));
    const qnoise_status status = prepare(channel, &next);
    if (status != QNOISE_OK) {
        qn_timing_discard(&channel->timing, &next.timing);
        qn_multipath_destroy(next.multipath);
        qn_fader_destroy(next.fader);
        qn_paths_destroy(next.paths);
        return status;
    }
    adopt(channel, &next);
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
    qn_fader_destroy(channel->fader);
    qn_paths_destroy(channel->paths);
    qnoise_source_destroy(channel->shadowing);
    qnoise_source_destroy(channel->multiplicative);
    qnoise_source_destroy(channel->additive);
    qn_recording_release(channel->config.recording);
    qn_noise_release(&channel->config.noise);
    free(channel);
}

void qnoise_channel_get_config(const qnoise_channel *channel, qnoise_channel_config *config)
{
    qn_versioned_export(config, config->struct_size, &channel->config, sizeof channel->config);
}

double qnoise_channel_noise_scale(const qnoise_channel *channel)
{
    const bool follows = channel->gauge.mode == QN_GAUGE_FOLLOWING;
    return channel->noise_scale * (follows ? sqrt(qnoise_channel_signal_power(channel)) : 1);
}

double qnoise_channel_signal_power(const qnoise_channel *channel)
{
    return channel->gauge.mode == QN_GAUGE_FOLLOWING ? channel->gauge.meter.reading
                                                     : channel->config.signal_power;
}

qnoise_status qnoise_channel_settle_power(qnoise_channel *channel, const qnoise_power_meter *mean,
                                          const qnoise_signal_meter *while_on)
{
    qnoise_channel_config config = channel->config;
    QN_TRY(qnoise_power_meter_read(mean, &config.signal_power));
    const double power_on = qnoise_signal_meter_read(while_on);
    config.signal_power = config.measure_power ? power_on : config.signal_power;
    config.measure_power = false;
    QN_TRY(qnoise_channel_configure(channel, &config));
    qn_gauge_settle(&channel->gauge, power_on, &channel->warnings);
    return QNOISE_OK;
}

const char *qnoise_channel_next_warning(qnoise_channel *channel)
{
    return qn_next_warning(&channel->warnings);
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
    if (channel->paths) {
        qn_paths_clear(channel->paths);
    }
    qn_gauge_seek(&channel->gauge);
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
