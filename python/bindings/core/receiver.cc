#include "convert.h"
#include "settings.h"

#include <qnoise/receiver.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>

#include <memory>

// _arrays.py has made every array of samples C-contiguous float32 or complex64.
namespace
{
qnoise_limiter to_limiter(const std::string &name)
{
    qnoise_limiter limiter = QNOISE_LIMITER_CLIP;
    check(qnoise_limiter_from_name(name.c_str(), &limiter));
    return limiter;
}

double default_threshold(const std::string &limiter, double peak, double scale)
{
    double threshold = 0;
    check(qnoise_default_threshold(to_limiter(limiter), peak, scale, &threshold));
    return threshold;
}

template <typename Sample, auto function>
void limit(const std::string &name, double threshold, const py::array &in, py::array &out)
{
    const qnoise_limiter limiter = to_limiter(name);
    const auto *samples = static_cast<const Sample *>(in.data());
    auto *limited = static_cast<Sample *>(out.mutable_data());
    const auto count = static_cast<size_t>(in.size());
    check_without_gil(
        [&] { return function(limiter, threshold, samples, limited, count, nullptr); });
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
    module.def("default_threshold", default_threshold);
    module.def("limit_float32", limit<float, qnoise_limit_f32>);
    module.def("limit_complex64", limit<qnoise_cf32, qnoise_limit_cf32>);
    module.def("constellation", constellation);
    module.attr("demapper_table") = table_object(qnoise_demapper_table());
    module.def("llr", llr);
}
