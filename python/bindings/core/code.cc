#include "convert.h"
#include "settings.h"

#include <qnoise/code.h>

#include <pybind11/numpy.h>

#include <memory>

namespace
{
struct code {
    std::unique_ptr<qnoise_code, decltype(&qnoise_code_destroy)> handle;

    size_t k() const { return qnoise_code_message_bits(handle.get()); }
    size_t n() const { return qnoise_code_coded_bits(handle.get()); }
};

using bit_array = py::array_t<uint8_t, py::array::c_style>;
using llr_array = py::array_t<float, py::array::c_style>;

code create(const settings &given, const py::bytes &name)
{
    const std::string text = name;
    auto config = given.config<qnoise_code_config>();
    config.code = text.c_str();
    qnoise_code *made = nullptr;
    check_without_gil([&] { return qnoise_code_create(&config, &made); });
    return {{made, qnoise_code_destroy}};
}

// _code.py has checked that arrays hold whole frames, and holds a lock.
bit_array encode(code &self, const bit_array &messages)
{
    const size_t frames = static_cast<size_t>(messages.size()) / self.k();
    bit_array codewords(static_cast<py::ssize_t>(frames * self.n()));
    const uint8_t *in = messages.data();
    uint8_t *out = codewords.mutable_data();
    check_without_gil([&] { return qnoise_code_encode(self.handle.get(), in, out, frames); });
    return codewords;
}

py::tuple decode(code &self, const llr_array &llr, bool checked)
{
    const size_t frames = static_cast<size_t>(llr.size()) / self.n();
    bit_array messages(static_cast<py::ssize_t>(frames * self.k()));
    py::array_t<bool> passed(static_cast<py::ssize_t>(frames));
    const float *in = llr.data();
    uint8_t *out = messages.mutable_data();
    bool *flags = checked ? passed.mutable_data() : nullptr;
    check_without_gil(
        [&] { return qnoise_code_decode(self.handle.get(), in, out, flags, frames); });
    return py::make_tuple(messages, checked ? py::object(passed) : py::none());
}
} // namespace

void bind_code(py::module_ &module)
{
    module.attr("code_table") = table_object(qnoise_code_table());
    py::class_<code>(module, "Code")
        .def(py::init(&create))
        .def_property_readonly("k", &code::k)
        .def_property_readonly("n", &code::n)
        .def("encode", &encode)
        .def("decode", &decode);
}
