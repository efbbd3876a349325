// Fitted laws as Python values, with the keys of `qnoise fit --json`.
#ifndef BINDINGS_LAW_RANKING_H
#define BINDINGS_LAW_RANKING_H

#include <qnoise/law_fit.h>

#include <pybind11/pybind11.h>

inline pybind11::dict tail_dict(const qnoise_tail_check &check)
{
    using namespace pybind11::literals;
    return pybind11::dict("level"_a = check.level, "observed"_a = check.observed,
                          "expected"_a = check.expected, "db"_a = check.db,
                          "missed"_a = check.missed != 0);
}

inline pybind11::dict parameter_dict(const qnoise_law_fit &fit)
{
    pybind11::dict result;
    qnoise_law_parameter parameter;
    for (size_t i = 0; qnoise_law_fit_parameter(&fit, i, &parameter); i++) {
        pybind11::list values;
        for (size_t k = 0; k < parameter.count; k++) {
            values.append(parameter.values[k]);
        }
        result[parameter.name] = parameter.is_list ? pybind11::object(values) : values[0];
    }
    return result;
}

inline pybind11::list ranking_list(const qnoise_law_ranking &ranking)
{
    using namespace pybind11::literals;
    pybind11::list result;
    for (size_t i = 0; i < ranking.count; i++) {
        const qnoise_law_fit &fit = ranking.fits[i];
        result.append(pybind11::dict(
            "law"_a = qnoise_law_name(fit.law.law), "score"_a = fit.score,
            "log_likelihood"_a = fit.log_likelihood, "parameter_count"_a = fit.parameter_count,
            "parameters"_a = parameter_dict(fit), "tail"_a = tail_dict(fit.tail)));
    }
    return result;
}

#endif
