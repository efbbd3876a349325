// The channel blocks' parameters, under our names and those of GNU Radio's channel model.
#ifndef BLOCKS_CHANNEL_STATE_H
#define BLOCKS_CHANNEL_STATE_H

#include "fields.h"

#include <qnoise/channel.h>

namespace gr::qnoise
{

struct channel_state {
    explicit channel_state(bool real_signal) { scalars.real_signal = real_signal; }

    void list(fields &named);

    // Points into this state.
    qnoise_channel_config config() const;

    // Reads and fits noise_file, if there is one. Returns what the reader has to tell the user.
    std::string load_recording();

    bool assumes_signal_power() const;

    qnoise_channel_config scalars = qnoise_channel_defaults();
    shape_as_given shape;
    shape_as_given mult_shape;
    shared_list<qnoise_cf64> taps = std::make_shared<std::vector<qnoise_cf64>>(1, 1.0);
    bool signal_power_given = false;

    std::string noise_file;
    std::string noise_format;
    std::string noise_column;
    std::shared_ptr<qnoise_recording> recording;

    bool block_tags = false;
    std::string tag_key = "qnoise";

private:
    void list_level(fields &named);
};

} // namespace gr::qnoise

#endif
