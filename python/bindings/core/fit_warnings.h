// A fit's warnings, for what keeps only their bits.
#ifndef BINDINGS_FIT_WARNINGS_H
#define BINDINGS_FIT_WARNINGS_H

#include <qnoise/fit.h>

#include <pybind11/pybind11.h>

// From each warning's word to its sentence.
inline pybind11::dict fit_warnings(uint32_t bits)
{
    pybind11::dict texts;
    for (uint32_t left = bits; left != 0; left &= left - 1) {
        const auto warning = static_cast<qnoise_fit_warning>(left & (0 - left));
        texts[qnoise_fit_warning_name(warning)] = qnoise_fit_warning_text(warning);
    }
    return texts;
}

#endif
