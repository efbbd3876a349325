/* Passing samples through a channel's stages, a tile at a time. */
#include "base/error.h"
#include "base/sizes.h"
#include "channel/gains.h"
#include "channel/replay.h"
#include "channel/state.h"

static void add_noise(qnoise_channel *channel, float *samples, size_t count)
{
    if (channel->noise_scale == 0) {
        return;
    }
    if (channel->config.recording) {
        channel->saturated +=
            qn_replay_add(channel->config.recording, channel->position, channel->noise_scale,
                          samples, channel->width, count, channel->scratch);
        return;
    }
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

/* Every stage after the timing offset, which alone changes the number of samples. */
static void run_stages(qnoise_channel *channel, const float *in, float *out, float *gain,
                       size_t count)
{
    if (count == 0) {
        return;
    }
    channel->saturated += qn_multipath_run(channel->multipath, in, out, count);
    qn_apply_shadowing(channel, out, count);
    qn_apply_carrier(channel, out, count);
    qn_apply_multiplicative(channel, out, gain, count);
    add_noise(channel, out, count);
    if (channel->config.clip > 0) {
        channel->clipped +=
            qn_arithmetic()->limit(out, out, channel->width, count, channel->config.clip, false);
    }
    channel->position += count;
}

static qnoise_channel_counts run_tile(qnoise_channel *channel, const float *in, size_t count,
                                      float *out, float *gain, size_t room)
{
    room = qn_at_most(room, QN_CHANNEL_TILE);
    if (qn_timing_is_idle(&channel->timing)) {
        count = qn_at_most(count, room);
        if (count > 0) {
            qn_timing_pass(&channel->timing, in, count);
            run_stages(channel, in, out, gain, count);
        }
        return (qnoise_channel_counts){count, count};
    }
    const qnoise_channel_counts done =
        qn_timing_run(&channel->timing, in, count, out, room, &channel->saturated);
    run_stages(channel, out, out, gain, done.produced);
    return done;
}

static qnoise_status check_width(const qnoise_channel *channel, size_t width)
{
    if (width == channel->width) {
        return QNOISE_OK;
    }
    return width == 1 ? QN_REFUSE("this channel is for a complex signal, not a real one")
                      : QN_REFUSE("this channel is for a real signal, not a complex one");
}

/* Buffers of no length may be NULL, as may the gain's. */
static float *moved(float *buffer, size_t values)
{
    return buffer ? buffer + values : NULL;
}

static qnoise_status process(qnoise_channel *channel, size_t width, const float *in, size_t count,
                             float *out, float *gain, size_t room, qnoise_channel_counts *done)
{
    qnoise_channel_counts unwanted;
    done = done ? done : &unwanted;
    *done = (qnoise_channel_counts){0, 0};
    QN_TRY(check_width(channel, width));
    for (;;) {
        const size_t written = done->produced * width;
        const qnoise_channel_counts tile =
            run_tile(channel, count > 0 ? in + done->consumed * width : in, count - done->consumed,
                     moved(out, written), moved(gain, written), room - done->produced);
        if (tile.consumed == 0 && tile.produced == 0) {
            return QNOISE_OK;
        }
        done->consumed += tile.consumed;
        done->produced += tile.produced;
    }
}

static qnoise_status flush(qnoise_channel *channel, size_t width, float *out, float *gain,
                           size_t room, size_t *produced)
{
    *produced = 0;
    QN_TRY(check_width(channel, width));
    for (size_t count = 1; count > 0; *produced += count) {
        float *tile = moved(out, *produced * width);
        count = qn_timing_flush(&channel->timing, tile,
                                qn_at_most(room - *produced, QN_CHANNEL_TILE), &channel->saturated);
        run_stages(channel, tile, tile, moved(gain, *produced * width), count);
    }
    return QNOISE_OK;
}

qnoise_status qnoise_channel_process_cf32(qnoise_channel *channel, const qnoise_cf32 *in,
                                          size_t count, qnoise_cf32 *out, qnoise_cf32 *gain,
                                          size_t room, qnoise_channel_counts *done)
{
    return process(channel, 2, (const float *)in, count, (float *)out, (float *)gain, room, done);
}

qnoise_status qnoise_channel_process_f32(qnoise_channel *channel, const float *in, size_t count,
                                         float *out, float *gain, size_t room,
                                         qnoise_channel_counts *done)
{
    return process(channel, 1, in, count, out, gain, room, done);
}

qnoise_status qnoise_channel_flush_cf32(qnoise_channel *channel, qnoise_cf32 *out,
                                        qnoise_cf32 *gain, size_t room, size_t *produced)
{
    return flush(channel, 2, (float *)out, (float *)gain, room, produced);
}

qnoise_status qnoise_channel_flush_f32(qnoise_channel *channel, float *out, float *gain,
                                       size_t room, size_t *produced)
{
    return flush(channel, 1, out, gain, room, produced);
}

size_t qnoise_channel_outputs_due(const qnoise_channel *channel, size_t count)
{
    return qn_at_most(qn_timing_outputs_due(&channel->timing, count), SIZE_MAX);
}

size_t qnoise_channel_inputs_needed(const qnoise_channel *channel, size_t outputs)
{
    return qn_at_most(qn_timing_inputs_needed(&channel->timing, outputs), SIZE_MAX);
}

uint64_t qnoise_channel_output_index(const qnoise_channel *channel, uint64_t input_index)
{
    return channel->position + qn_timing_outputs_until(&channel->timing, input_index);
}
