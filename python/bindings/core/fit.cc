#include "convert.h"
#include "fit_warnings.h"

#include <qnoise/dist.h>
#include <qnoise/fit.h>

#include <pybind11/numpy.h>

namespace
{

using namespace pybind11::literals;

template <typename Sample, qnoise_status (*fit_array)(const Sample *, size_t, qnoise_fit_result *)>
py::dict fit(const py::array_t<Sample, py::array::c_style> &samples)
{
    qnoise_fit_result found = qnoise_fit_result_empty();
    const Sample *values = samples.data();
    const auto count = static_cast<size_t>(samples.size());
    check_without_gil([&] { return fit_array(values, count, &found); });
    return py::dict(
        "kappa"_a = found.kappa, "q"_a = qnoise_q_from_kappa(found.kappa, 1),
        "nu"_a = qnoise_nu_from_kappa(found.kappa), "loc"_a = found.loc, "loc2"_a = found.loc2,
        "scale"_a = found.scale, "kappa_se"_a = found.kappa_se, "loc_se"_a = found.loc_se,
        "loc2_se"_a = found.loc2_se, "scale_se"_a = found.scale_se, "ks"_a = found.ks,
        "gaussian_ks"_a = found.gaussian_ks, "gaussian_loc"_a = found.gaussian_loc,
        "gaussian_loc2"_a = found.gaussian_loc2, "gaussian_scale"_a = found.gaussian_scale,
        "burst_correlation"_a = found.burst_correlation, "burst"_a = found.burst,
        "iq_correlation"_a = found.iq_correlation, "iq"_a = qnoise_iq_name(found.iq),
        "step"_a = found.step, "n"_a = found.n, "n_used"_a = found.n_used,
        "n_silent"_a = found.n_silent, "n_clipped"_a = found.n_clipped,
        "warnings"_a = fit_warnings(found.warnings));
}

} // namespace

void bind_fit(py::module_ &module)
{
    module.def("fit_float32", fit<float, qnoise_fit_f32>);
    module.def("fit_float64", fit<double, qnoise_fit_f64>);
    module.def("fit_complex64", fit<qnoise_cf32, qnoise_fit_cf32>);
    module.def("fit_complex128", fit<qnoise_cf64, qnoise_fit_cf64>);
}
