// Letting go of the GIL, safely also in a daemon thread.
#ifndef BINDINGS_GIL_H
#define BINDINGS_GIL_H

#include <pybind11/pybind11.h>

#include <cxxabi.h>
#include <unistd.h>

// While Python exits, it ends a thread that asks for the GIL by unwinding its stack, which would
// abort the program. Such a thread waits here until the process ends, as it does from Python 3.14.
template <typename Call> void wait_if_python_exits(Call call)
{
    try {
        call();
    } catch (const abi::__forced_unwind &) {
        for (;;) {
            pause();
        }
    }
}

// Python code lets go of the GIL by itself, and no object may be freed by unwinding without it.
template <typename... Values>
pybind11::object call_back(const pybind11::handle &function, Values... values)
{
    const pybind11::tuple arguments = pybind11::make_tuple(values...);
    PyObject *result = nullptr;
    wait_if_python_exits([&] { result = PyObject_CallObject(function.ptr(), arguments.ptr()); });
    if (!result) {
        throw pybind11::error_already_set();
    }
    return pybind11::reinterpret_steal<pybind11::object>(result);
}

class gil_released
{
public:
    gil_released() = default;
    gil_released(const gil_released &) = delete;
    gil_released &operator=(const gil_released &) = delete;
    ~gil_released()
    {
        wait_if_python_exits([this] { PyEval_RestoreThread(m_thread); });
    }

private:
    PyThreadState *m_thread = PyEval_SaveThread();
};

#endif
