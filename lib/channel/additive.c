#include "channel/additive.h"

#include "channel/replay.h"
#include "channel/state.h"

#include <math.h>
#include <string.h>

static void add_generated(qnoise_channel *channel, float *samples, size_t count)
{
    qnoise_source *source = channel->additive;
    qnoise_source_reset(source);
    qnoise_source_seek(source, channel->position);
    if (channel->width == 1) {
        qnoise_source_add_f32(source, samples, count);
    } else {
        qnoise_source_add_cf32(source, (qnoise_cf32 *)samples, count);
    }
    channel->saturated += qnoise_source_saturated(source);
}

/* Leaves noise in the scratch space, and returns what brings it to the channel's noise_scale. */
static double draw_noise(qnoise_channel *channel, size_t count)
{
    if (channel->config.recording) {
        return qn_replay_read(channel->config.recording, channel->position, channel->noise_scale,
                              channel->scratch, channel->width, count);
    }
    memset(channel->scratch, 0, count * channel->width * sizeof(float));
    add_generated(channel, channel->scratch, count);
    return 1;
}

void qn_add_noise(qnoise_channel *channel, float *samples, size_t count)
{
    const bool follows = channel->gauge.mode == QN_GAUGE_FOLLOWING;
    if (channel->noise_scale == 0) {
        return;
    }
    if (!follows && !channel->config.recording) {
        add_generated(channel, samples, count);
        return;
    }
    const double factor = draw_noise(channel, count);
    const double *powers = channel->gauge.readings;
    const size_t width = channel->width;
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = follows ? first + 1 : count;
        while (end < count && powers[end] == powers[first]) {
            end++;
        }
        channel->saturated += qn_arithmetic()->add_scaled(
            samples + first * width, channel->scratch + first * width,
            follows ? factor * sqrt(powers[first]) : factor, (end - first) * width);
    }
}
