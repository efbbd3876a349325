// Conversions that all bindings share, so that Python refuses a value in the library's words.
#ifndef BINDINGS_CONVERT_H
#define BINDINGS_CONVERT_H

#include <qnoise/shape.h>
#include <qnoise/text.h>

#include <pybind11/pybind11.h>

#include <optional>
#include <string>

namespace py = pybind11;
using gil_released = py::gil_scoped_release;

inline void set_python_error(qnoise_status status, const char *text)
{
    PyObject *type = status == QNOISE_ERROR_IO            ? PyExc_OSError
                     : status == QNOISE_ERROR_MEMORY      ? PyExc_MemoryError
                     : status == QNOISE_ERROR_INTERRUPTED ? PyExc_KeyboardInterrupt
                                                          : PyExc_ValueError;
    // %s replaces bytes that are not UTF-8, which a quoted file or path may hold.
    PyErr_Format(type, "%s", text);
}

// Raises the Python exception for a failed status. Call it with the GIL held.
inline void check(qnoise_status status)
{
    if (status != QNOISE_OK) {
        set_python_error(status, qnoise_last_error());
        throw py::error_already_set();
    }
}

template <typename Call> void check_without_gil(Call call)
{
    qnoise_status status = QNOISE_OK;
    {
        const gil_released released;
        status = call();
    }
    check(status);
}

// Whole numbers go through their text, so 1e9 is a count and 2**53 + 1 stays exact.
inline uint64_t to_count(const char *name, const py::handle &number)
{
    uint64_t value = 0;
    check(qnoise_parse_count(name, std::string(py::str(number)).c_str(), &value));
    return value;
}

inline uint64_t to_seed(const char *name, const py::handle &number)
{
    uint64_t value = 0;
    check(qnoise_parse_seed(name, std::string(py::str(number)).c_str(), &value));
    return value;
}

// float() alone would read text, drop an imaginary part, and fail without the parameter's name.
inline double to_real(const char *name, const py::handle &number)
{
    if (!py::hasattr(number, "__float__") ||
        py::module_::import("numpy").attr("iscomplexobj")(number).cast<bool>()) {
        throw py::value_error(std::string(name) + " must be a real number, not " +
                              std::string(py::repr(number)));
    }
    return py::float_(py::reinterpret_borrow<py::object>(number));
}

using optional_real = std::optional<double>;

inline double to_kappa(optional_real kappa, optional_real q, optional_real nu,
                       const char *prefix = "")
{
    double result = 0;
    check(qnoise_resolve_prefixed_kappa(prefix, kappa ? &*kappa : nullptr, q ? &*q : nullptr,
                                        nu ? &*nu : nullptr, &result));
    return result;
}

#endif
