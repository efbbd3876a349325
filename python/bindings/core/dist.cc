#include "convert.h"
#include "settings.h"

#include <qnoise/dist.h>
#include <qnoise/vector_density.h>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace
{

using doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

// The first `operands` arguments may be NaN without that being a refusal.
template <typename... Arguments>
void define(py::module_ &module, const char *name, double (*function)(Arguments...),
            int operands = 0)
{
    module.def(name, py::vectorize([function, operands](Arguments... arguments) {
                   const double result = function(arguments...);
                   std::array given{arguments...};
                   const auto is_nan = [](double value) { return std::isnan(value); };
                   if (is_nan(result) && std::none_of(&given[0], &given[0] + operands, is_nan)) {
                       check(QNOISE_ERROR_PARAMETER);
                   }
                   return result;
               }));
}

qnoise_law_config law_of(const settings &given)
{
    return given.config<qnoise_law_choice>().law;
}

doubles evaluate(int function, const doubles &in, const settings &given, double kappa, double loc,
                 double scale)
{
    const qnoise_law_config law = law_of(given);
    doubles out(std::vector<py::ssize_t>(in.shape(), in.shape() + in.ndim()));
    double *results = out.mutable_data();
    check_without_gil([&] {
        return qnoise_law_evaluate(static_cast<qnoise_dist_function>(function), &law, kappa, loc,
                                   scale, in.data(), results, static_cast<size_t>(in.size()));
    });
    return out;
}

double evaluate_one(int function, double in, double kappa, double loc, double scale)
{
    double out = 0;
    check(qnoise_dist_evaluate(static_cast<qnoise_dist_function>(function), kappa, loc, scale, &in,
                               &out, 1));
    return out;
}

template <double (*moment)(const qnoise_law_config *, double, double)>
double law_moment(const settings &given, double kappa, double scale)
{
    const qnoise_law_config law = law_of(given);
    const double result = moment(&law, kappa, scale);
    check(std::isnan(result) ? QNOISE_ERROR_PARAMETER : QNOISE_OK);
    return result;
}

// The caller has matched the shapes: `points` is count x dim.
doubles vector_logpdf(const doubles &points, const settings &given, double kappa,
                      const std::optional<doubles> &loc, const std::optional<doubles> &matrix)
{
    const auto count = static_cast<size_t>(points.shape(0));
    const auto dim = static_cast<size_t>(points.shape(1));
    const qnoise_law_config law = law_of(given);
    doubles out(points.shape(0));
    double *results = out.mutable_data();
    check_without_gil([&] {
        return qnoise_law_vector_logpdf(&law, kappa, dim, loc ? loc->data() : nullptr,
                                        matrix ? matrix->data() : nullptr, points.data(), results,
                                        count);
    });
    return out;
}

} // namespace

void bind_dist(py::module_ &module)
{
    py::module_ dist = module.def_submodule("dist");
    dist.attr("PDF") = static_cast<int>(QNOISE_PDF);
    dist.attr("LOGPDF") = static_cast<int>(QNOISE_LOGPDF);
    dist.attr("CDF") = static_cast<int>(QNOISE_CDF);
    dist.attr("SF") = static_cast<int>(QNOISE_SF);
    dist.attr("PPF") = static_cast<int>(QNOISE_PPF);
    dist.attr("ISF") = static_cast<int>(QNOISE_ISF);
    dist.attr("RADIUS_SF") = static_cast<int>(QNOISE_RADIUS_SF);
    dist.attr("RADIUS_ISF") = static_cast<int>(QNOISE_RADIUS_ISF);
    dist.attr("law_table") = table_object(qnoise_law_table());
    dist.def("law_variance", law_moment<qnoise_law_variance>);
    dist.def("law_geometric_power", law_moment<qnoise_law_geometric_power>);
    dist.def("evaluate", evaluate);
    dist.def("evaluate_each", py::vectorize(evaluate_one));
    dist.def("vector_logpdf", vector_logpdf);

    define(dist, "variance", qnoise_variance);
    define(dist, "geometric_power", qnoise_geometric_power);
    define(dist, "escort_exponent", qnoise_escort_exponent);
    define(dist, "escort_moment", qnoise_escort_moment);
    define(dist, "q_from_kappa", qnoise_q_from_kappa);
    define(dist, "kappa_from_q", qnoise_kappa_from_q);
    define(dist, "convert_q", qnoise_convert_q);
    define(dist, "nu_from_kappa", qnoise_nu_from_kappa);
    define(dist, "kappa_from_nu", qnoise_kappa_from_nu);
    define(dist, "dual_kappa", qnoise_dual_kappa);
    define(dist, "q_log", qnoise_q_log, 1);
    define(dist, "q_exp", qnoise_q_exp, 1);
    define(dist, "q_product", qnoise_q_product, 2);
    define(dist, "coupled_log", qnoise_coupled_log, 1);
    define(dist, "coupled_exp", qnoise_coupled_exp, 1);
    define(dist, "coupled_product", qnoise_coupled_product, 2);
}
