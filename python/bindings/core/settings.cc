#include "settings.h"
#include "convert.h"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace
{
py::str take_text(qnoise_status status, char *const &text)
{
    check(status);
    const std::unique_ptr<char, void (*)(void *)> owned(text, qnoise_free);
    return text;
}

py::dict describe(const qnoise_parameter &row)
{
    using namespace py::literals;
    py::list choices;
    for (const char *const *word = row.choices; word && *word; word++) {
        choices.append(*word);
    }
    char *help = nullptr;
    return py::dict(
        "name"_a = row.name, "type"_a = +row.type, "flags"_a = row.flags, "initial"_a = row.initial,
        "initial_text"_a = row.initial_text, "has_default"_a = qnoise_parameter_has_default(&row),
        "low"_a = row.low, "high"_a = row.high, "choices"_a = choices, "needs"_a = row.needs,
        "excludes"_a = row.excludes, "unit"_a = row.unit, "label"_a = row.label,
        "group"_a = row.group, "help"_a = take_text(qnoise_parameter_help(&row, &help), help));
}

py::list rows(const py::capsule &table)
{
    py::list described;
    while (const auto *row =
               qnoise_table_row(table.get_pointer<qnoise_table>(), described.size())) {
        described.append(describe(*row));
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

py::str text(const settings &self, const char *name)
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
