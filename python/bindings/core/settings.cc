#include "settings.h"
#include "rows.h"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace
{
py::list rows(const py::capsule &table)
{
    py::list described;
    while (const auto *row =
               qnoise_table_row(table.get_pointer<qnoise_table>(), described.size())) {
        described.append(row_fields(*row));
    }
    return described;
}

// _settings.py has made each value None, bytes, or a contiguous float64 or complex128 array.
settings create(const py::capsule &table, const settings *base, const py::dict &values)
{
    std::vector<qnoise_setting> changes;
    for (const auto &[name, value] : values) {
        qnoise_setting change = {PyUnicode_AsUTF8(name.ptr()), nullptr, nullptr, 0, false};
        if (py::isinstance<py::bytes>(value)) {
            change.text = PyBytes_AsString(value.ptr());
        } else if (!value.is_none()) {
            const auto array = value.cast<py::array>();
            change.numbers = static_cast<const double *>(array.data());
            change.count = static_cast<size_t>(array.size());
            change.is_complex = array.itemsize() > static_cast<py::ssize_t>(sizeof(double));
        }
        changes.push_back(change);
    }
    const auto *rows = table.get_pointer<qnoise_table>();
    qnoise_settings *made = nullptr;
    check(qnoise_settings_create(rows, base ? base->handle.get() : nullptr, changes.data(),
                                 changes.size(), &made));
    return {rows, {made, qnoise_settings_destroy}};
}

std::string text(const settings &self, const char *name)
{
    char *made = nullptr;
    return take_text(qnoise_parameter_text(qnoise_table_find(self.table, name),
                                           qnoise_settings_config(self.handle.get()), ',', &made),
                     made);
}
} // namespace

void bind_settings(py::module_ &module)
{
    module.def("rows", rows);
    py::class_<settings>(module, "Settings")
        .def(py::init(&create))
        .def("text", text)
        .def("has", [](const settings &self, const char *name) {
            return qnoise_settings_given(self.handle.get(), name) != nullptr;
        });
}
