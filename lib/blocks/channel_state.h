// The channel blocks' parameters, under our names and those of GNU Radio's channel model.
#ifndef BLOCKS_CHANNEL_STATE_H
#define BLOCKS_CHANNEL_STATE_H

#include "noise_file.h"

#include <qnoise/channel.h>

#include <cmath>

namespace gr::qnoise
{

struct channel_state {
    enum class carrier { stream, pdus };
    channel_state(bool real_signal, carrier carried) : is_real(real_signal), kind(carried) {}

    void list(fields &named)
    {
        named.alias("noise_voltage", "scale", "GNU Radio's name for scale.");
        named.alias("frequency_offset", "cfo", "GNU Radio's name for cfo.");
        named.alias("timing_offset", "epsilon", "GNU Radio's name for epsilon.");
        named.alias("noise_seed", "seed", "GNU Radio's name for seed.");
        named.table(held, is_real);
        named.rest_are_fixed();
        replay.list(named, "A recording to replay in place of generated noise.");
        if (kind == carrier::pdus) {
            return;
        }
        named.field("length_tag", length_tag,
                    "The key of a tagged stream's lengths, which then follow the resampling.");
        named.field("block_tags", block_tags, "Whether to drop the input's tags.");
        named.field("tag_key", tag_key,
                    "A tag with this key and a dict as its value changes parameters at exactly its "
                    "sample; an empty key obeys none.");
    }

    // Points into this state.
    qnoise_channel_config config() const
    {
        auto result = held.config<qnoise_channel_config>();
        result.real_signal = is_real;
        result.recording = replay.recording.get();
        return result;
    }

    bool assumes_signal_power() const
    {
        return held.given("snr") && !held.given("signal_power") && std::isfinite(config().snr);
    }

    bool is_real;
    carrier kind;
    table_settings held{qnoise_channel_table(), {{"taps", std::vector{1.0}}}};
    noise_file replay;
    std::string length_tag;
    bool block_tags = false;
    std::string tag_key = "qnoise";
};

} // namespace gr::qnoise

#endif
