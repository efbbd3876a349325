#include "channel_state.h"

#include <qnoise/samples.h>

#include <cmath>

namespace gr::qnoise
{
namespace
{

// The reader's advice names the programs' flags, which a block has as noise_format and
// noise_column.
void check_reading(qnoise_status status)
{
    if (status == QNOISE_OK) {
        return;
    }
    std::string reason = qnoise_last_error();
    for (const char *flag : {"with --format", "with --column", "(--column"}) {
        if (const size_t at = reason.rfind(flag); at != std::string::npos) {
            reason.replace(reason.find("--", at), 2, "noise_");
        }
    }
    throw error(reason, status);
}

} // namespace

void channel_state::list(fields &named)
{
    named.real({"epsilon", "timing_offset"}, scalars.epsilon);
    named.list({"taps"}, taps);
    named.real({"shadow_db"}, scalars.shadow_db);
    named.count({"shadow_length"}, scalars.shadow_length);

    named.shape("mult_", scalars.mult_kappa, mult_shape);
    named.real({"mult_scale"}, scalars.mult_scale);
    named.real({"mult_mean"}, scalars.mult_mean);
    named.count({"mult_hold"}, scalars.mult_hold);

    named.shape("", scalars.kappa, shape);
    list_level(named);
    named.count({"burst"}, scalars.burst);
    named.real({"clip"}, scalars.clip);
    named.seed({"seed", "noise_seed"}, scalars.seed);
    named.count({"stream"}, scalars.stream);

    if (!scalars.real_signal) {
        named.real({"cfo", "frequency_offset"}, scalars.cfo);
        named.real({"phase"}, scalars.phase);
        named.flag({"mult_real"}, scalars.mult_real);
        named.choice("iq", scalars.iq, qnoise_iq_name, qnoise_iq_from_name);
        named.real({"rho"}, scalars.rho);
    }

    named.rest_are_fixed();
    named.text({"noise_file"}, noise_file);
    named.text({"noise_format"}, noise_format);
    named.text({"noise_column"}, noise_column);
    named.flag({"block_tags"}, block_tags);
    named.text({"tag_key"}, tag_key);
}

// Whichever of scale and snr comes later replaces the other; the library judges both at once.
void channel_state::list_level(fields &named)
{
    const bool has_scale = named.real({"scale", "noise_voltage"}, scalars.scale);
    const bool has_snr = named.real({"snr"}, scalars.snr);
    const qnoise_channel_config unset = qnoise_channel_defaults();
    if (has_scale && !has_snr) {
        scalars.snr = unset.snr;
    } else if (has_snr && !has_scale) {
        scalars.scale = unset.scale;
    }
    named.choice("snr_def", scalars.snr_def, qnoise_snr_def_name, qnoise_snr_def_from_name);
    signal_power_given |= named.real({"signal_power"}, scalars.signal_power);
}

qnoise_channel_config channel_state::config() const
{
    qnoise_channel_config result = scalars;
    result.taps = taps ? taps->data() : nullptr;
    result.tap_count = taps ? taps->size() : 0;
    result.recording = recording.get();
    return result;
}

bool channel_state::assumes_signal_power() const
{
    return std::isfinite(scalars.snr) && !signal_power_given;
}

std::string channel_state::load_recording()
{
    if (noise_file.empty()) {
        return "";
    }
    const auto or_null = [](const std::string &text) {
        return text.empty() ? nullptr : text.c_str();
    };
    qnoise_reader *opened = nullptr;
    check_reading(qnoise_reader_open(noise_file.c_str(), or_null(noise_format),
                                     or_null(noise_column), &opened));
    const owned<qnoise_reader> reader(opened, qnoise_reader_close);

    float *loaded = nullptr;
    size_t count = 0;
    check_reading(qnoise_reader_load_f32(opened, SIZE_MAX, &loaded, &count));
    const owned<void> values(loaded, qnoise_free);

    const qnoise_sample_info *info = qnoise_reader_info(opened);
    qnoise_recording *prepared = nullptr;
    check(info->is_complex ? qnoise_recording_create_cf32(static_cast<qnoise_cf32 *>(values.get()),
                                                          count, &prepared)
                           : qnoise_recording_create_f32(loaded, count, &prepared));
    recording.reset(prepared, qnoise_recording_destroy);
    return info->note ? info->note : "";
}

} // namespace gr::qnoise
