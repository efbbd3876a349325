#include "convert.h"

#include <qnoise/info.h>

#include <pybind11/stl.h>

namespace
{
// Converting here, not in the signature, lets a refusal name the argument.
double resolve_kappa(const py::handle &kappa, const py::handle &q, const py::handle &nu,
                     const std::string &prefix)
{
    const auto given = [&](const char *name, const py::handle &value) {
        return value.is_none() ? optional_real() : to_real((prefix + name).c_str(), value);
    };
    return to_kappa(given("kappa", kappa), given("q", q), given("nu", nu), prefix.c_str());
}
} // namespace

void bind_basics(py::module_ &module)
{
    module.def("version", qnoise_version);
    module.def("isa_in_use", [] {
        const char *name = nullptr;
        check(qnoise_isa_in_use(&name));
        return name;
    });
    module.def("isa_available", qnoise_isa_available);
    module.def("resolve_kappa", resolve_kappa, py::arg("kappa") = py::none(),
               py::arg("q") = py::none(), py::arg("nu") = py::none(), py::arg("prefix") = "");
    module.def("to_count", to_count);
    module.def("to_seed", to_seed);
}
