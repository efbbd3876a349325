// What all the blocks share: parameters by name, set singly, together, or by message.
#ifndef GNURADIO_QNOISE_CONFIGURABLE_H
#define GNURADIO_QNOISE_CONFIGURABLE_H

#include <qnoise/status.h>

#include <map>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#define GR_QNOISE_API __attribute__((visibility("default")))

namespace gr::qnoise
{

// std::monostate is "not set". A whole number serves as a real, and a real as a list of one.
using value = std::variant<std::monostate, bool, int64_t, uint64_t, double, std::string,
                           std::vector<double>, std::vector<qnoise_cf32>, std::vector<qnoise_cf64>>;

// Such as {{"kappa", 0.25}, {"iq", "independent"}, {"seed", 7}}.
using settings = std::map<std::string, value>;

// A refused parameter or an unreadable file, in the C library's words.
class GR_QNOISE_API error : public std::invalid_argument
{
public:
    explicit error(const std::string &reason, qnoise_status status = QNOISE_ERROR_PARAMETER)
        : std::invalid_argument(reason), d_status(status)
    {
    }
    qnoise_status status() const { return d_status; }

private:
    qnoise_status d_status;
};

// Every method is safe while the flowgraph runs. The message port "command" takes the same
// settings as a PMT dict, or one of them as a pair.
class GR_QNOISE_API configurable
{
public:
    virtual ~configurable() = default;

    // Makes all the changes before the next sample, or throws `error` and makes none.
    virtual void configure(const settings &changes) = 0;
    void set(const std::string &name, const value &setting) { configure({{name, setting}}); }

    // A real comes back as double, a count or a seed as uint64_t, and a list in double precision.
    virtual value get(const std::string &name) const = 0;
};

// A block that makes or assumes coupled Gaussian noise.
class GR_QNOISE_API noise_configurable : public configurable
{
public:
    void set_kappa(double kappa) { set("kappa", kappa); }
    void set_scale(double scale) { set("scale", scale); }
    double kappa() const { return std::get<double>(get("kappa")); }
    double scale() const { return std::get<double>(get("scale")); }
};

} // namespace gr::qnoise

#endif
