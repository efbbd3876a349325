// The channel of <qnoise/channel.h>, which gives each setting's meaning, range and default.
//
// Settings: the rows of qnoise_channel_table(); the names that gr::channels::channel_model has for
// them; and, fixed at creation, noise_file, noise_format, noise_column, length_tag, block_tags and
// tag_key. Setting scale or snr replaces the other.
// get() also answers "measured_power", "saturated", "clipped" and "wraps".
//
// An optional second output carries the multiplicative gain. A stream tag with the key tag_key
// ("qnoise") and a dict as its value changes settings at exactly its sample.
#ifndef GNURADIO_QNOISE_CHANNEL_MODEL_H
#define GNURADIO_QNOISE_CHANNEL_MODEL_H

#include <gnuradio/block.h>
#include <gnuradio/qnoise/configurable.h>

namespace gr::qnoise
{

// For complex signals; stands in for gr::channels::channel_model.
class GR_QNOISE_API channel_model : virtual public block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<channel_model>;
    static sptr make(const settings &initial = {});
    static sptr make(double noise_voltage, double frequency_offset = 0, double epsilon = 1,
                     const std::vector<gr_complex> &taps = {1}, double noise_seed = 0,
                     bool block_tags = false, const settings &more = {});

    void set_noise_voltage(double noise_voltage) { set_scale(noise_voltage); }
    void set_frequency_offset(double frequency_offset) { set("cfo", frequency_offset); }
    void set_taps(const std::vector<gr_complex> &taps) { set("taps", taps); }
    void set_timing_offset(double epsilon) { set("epsilon", epsilon); }

    double noise_voltage() const { return scale(); }
    double frequency_offset() const { return std::get<double>(get("cfo")); }
    std::vector<gr_complex> taps() const;
    double timing_offset() const { return std::get<double>(get("epsilon")); }
};

// For real signals: no cfo, phase, iq, rho or mult_real, and the taps are real.
class GR_QNOISE_API channel_model_f : virtual public block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<channel_model_f>;
    static sptr make(const settings &initial = {});
};

} // namespace gr::qnoise

#endif
