#include "convert.h"
#include "settings.h"

#include <qnoise/estimator.h>
#include <qnoise/limiter.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>

#include <cmath>
#include <memory>

// _arrays.py has made every array of samples C-contiguous float32 or complex64.
namespace
{
using limiter = std::unique_ptr<qnoise_stream_limiter, decltype(&qnoise_stream_limiter_destroy)>;

void limit(const settings &given, const py::array &in, py::array &out)
{
    const auto config = given.config<qnoise_stream_limiter_config>();
    qnoise_stream_limiter *made = nullptr;
    check(qnoise_stream_limiter_create(&config, &made));
    const limiter owner(made, qnoise_stream_limiter_destroy);
    const void *samples = in.data();
    void *limited = out.mutable_data();
    const auto count = static_cast<size_t>(in.size());
    const bool is_real = in.itemsize() == sizeof(float);
    const gil_released released;
    if (is_real) {
        qnoise_stream_limiter_run_f32(made, static_cast<const float *>(samples),
                                      static_cast<float *>(limited), count);
    } else {
        qnoise_stream_limiter_run_cf32(made, static_cast<const qnoise_cf32 *>(samples),
                                       static_cast<qnoise_cf32 *>(limited), count);
    }
}

// The threshold, and the gain and SNR that it gives. `noise` has a demapper's rows.
py::tuple ofdm_limiter(const settings &given, const settings &noise, const py::handle &signal_power)
{
    const auto config = given.config<qnoise_stream_limiter_config>();
    const auto law = noise.config<qnoise_demapper_config>();
    const double power = to_real("signal_power", signal_power);
    double threshold = config.threshold;
    if (std::isnan(threshold)) {
        check(qnoise_ofdm_threshold(config.mode, &law.law, law.kappa, law.iq, power, law.scale,
                                    &threshold));
    }
    double gain = 0;
    double snr = 0;
    check(qnoise_ofdm_limiter_snr(config.mode, &law.law, law.kappa, law.iq, power, law.scale,
                                  threshold, &gain, &snr));
    return py::make_tuple(threshold, gain, snr);
}

py::tuple fit_symbols(const py::array &in, const settings &given)
{
    auto config = given.config<qnoise_estimator_config>();
    config.real_samples = in.itemsize() == sizeof(float);
    qnoise_estimator *made = nullptr;
    check(qnoise_estimator_create(&config, &made));
    const std::unique_ptr<qnoise_estimator, decltype(&qnoise_estimator_destroy)> owner(
        made, qnoise_estimator_destroy);
    const auto *values = static_cast<const float *>(in.data());
    const auto count = static_cast<size_t>(in.size());
    qnoise_estimate estimate;
    check_without_gil([&] {
        qnoise_estimator_add(made, values, count);
        return qnoise_estimator_finish(made, &estimate);
    });
    return py::make_tuple(estimate.safe_kappa, estimate.safe_scale);
}

py::array constellation(const std::string &mod)
{
    qnoise_cf32 points[QNOISE_MAX_POINTS];
    size_t count = 0;
    check(qnoise_constellation(mod.c_str(), points, &count, nullptr));
    return py::array_t<qnoise_cf32>(static_cast<py::ssize_t>(count), points);
}

using demapper = std::unique_ptr<qnoise_demapper, decltype(&qnoise_demapper_destroy)>;

demapper create_demapper(const settings &given)
{
    const auto config = given.config<qnoise_demapper_config>();
    qnoise_demapper *made = nullptr;
    check_without_gil([&] { return qnoise_demapper_create(&config, &made); });
    return {made, qnoise_demapper_destroy};
}

// `gain` is empty, or like `in`. Returns a row for each sample.
py::array_t<float> llr(const py::array &in, const py::array &gain, const settings &given)
{
    const demapper made = create_demapper(given);
    const auto bits = static_cast<py::ssize_t>(qnoise_demapper_bits_per_symbol(made.get()));
    py::array_t<float> out({in.size(), bits});
    const void *samples = in.data();
    const void *gains = gain.size() > 0 ? gain.data() : nullptr;
    float *values = out.mutable_data();
    const auto count = static_cast<size_t>(in.size());
    qnoise_status status = QNOISE_OK;
    if (in.itemsize() == sizeof(float)) {
        const gil_released released;
        status = qnoise_demapper_llr_f32(made.get(), static_cast<const float *>(samples),
                                         static_cast<const float *>(gains), values, count);
    } else {
        const gil_released released;
        qnoise_demapper_llr_cf32(made.get(), static_cast<const qnoise_cf32 *>(samples),
                                 static_cast<const qnoise_cf32 *>(gains), values, count);
    }
    check(status);
    return out;
}
} // namespace

void bind_receiver(py::module_ &module)
{
    module.attr("limiter_table") = table_object(qnoise_stream_limiter_table());
    module.def("limit", limit);
    module.def("ofdm_limiter", ofdm_limiter);
    module.attr("estimator_table") = table_object(qnoise_estimator_table());
    module.def("fit_symbols", fit_symbols);
    module.def("constellation", constellation);
    module.attr("demapper_table") = table_object(qnoise_demapper_table());
    module.def("llr", llr);
}
