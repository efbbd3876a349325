/* Passing samples through a channel's stages, a tile at a time. */
#include "base/error.h"
#include "base/sizes.h"
#include "channel/additive.h"
#include "channel/gains.h"
#include "channel/state.h"

/* Every stage after the timing offset, which alone changes the number of samples. */
static void run_stages(qnoise_channel *channel, const float *in, float *out, float *gain,
                       size_t count)
{
    if (count == 0) {
        return;
    }
    qn_gauge_watch(&channel->gauge, in, channel->width, count, &channel->warnings);
    channel->saturated += qn_multipath_run(channel->multipath, in, out, count);
    if (channel->paths) {
        channel->saturated +=
            qn_paths_run(channel->paths, channel->fader, channel->position, out, gain, count);
    }
    qn_apply_gains(channel, out, gain, count);
    qn_add_noise(channel, out, count);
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
    qn_gauge_finish(&channel->gauge, &channel->warnings);
    return QNOISE_OK;
}

static qnoise_status pass_packet(qnoise_channel *channel, size_t width, uint64_t index,
                                 const float *in, size_t count, float *out, float *gain)
{
    QN_TRY(check_width(channel, width));
    const size_t length = qnoise_channel_packet_length(channel, count);
    qnoise_channel_seek(channel, index * QNOISE_PACKET_SPACING);
    channel->carrier.accumulated = 0;
    qn_gauge_hold(&channel->gauge, in, width, count);
    qnoise_channel_counts done;
    size_t flushed = 0;
    QN_TRY(process(channel, width, in, count, out, gain, length, &done));
    QN_TRY(flush(channel, width, moved(out, done.produced * width),
                 moved(gain, done.produced * width), length - done.produced, &flushed));
    channel->gauge.held = false;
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

qnoise_status qnoise_channel_packet_cf32(qnoise_channel *channel, uint64_t index,
                                         const qnoise_cf32 *in, size_t count, qnoise_cf32 *out,
                                         qnoise_cf32 *gain)
{
    return pass_packet(channel, 2, index, (const float *)in, count, (float *)out, (float *)gain);
}

qnoise_status qnoise_channel_packet_f32(qnoise_channel *channel, uint64_t index, const float *in,
                                        size_t count, float *out, float *gain)
{
    return pass_packet(channel, 1, index, in, count, out, gain);
}

size_t qnoise_channel_packet_length(const qnoise_channel *channel, size_t count)
{
    const qn_timing fresh = {.step = channel->timing.step};
    return qn_at_most(qn_timing_outputs_due(&fresh, count), SIZE_MAX);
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

uint64_t qnoise_channel_output_length(const qnoise_channel *channel, uint64_t input_index,
                                      uint64_t count)
{
    return qnoise_channel_output_index(channel, input_index + count) -
           qnoise_channel_output_index(channel, input_index);
}
