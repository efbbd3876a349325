#include "convert.h"

#include <qnoise/info.h>

#include <pybind11/stl.h>

void bind_basics(py::module_ &module)
{
    module.def("version", qnoise_version);
    module.def("isa_in_use", [] {
        const char *name = nullptr;
        check(qnoise_isa_in_use(&name));
        return name;
    });
    module.def("isa_available", qnoise_isa_available);
    module.def("resolve_kappa", to_kappa, py::arg("kappa") = py::none(), py::arg("q") = py::none(),
               py::arg("nu") = py::none(), py::arg("prefix") = "");
    module.def("to_count", to_count);
    module.def("to_seed", to_seed);
}
