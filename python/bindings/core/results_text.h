// Results cross into Python as their text.
#ifndef BINDINGS_RESULTS_TEXT_H
#define BINDINGS_RESULTS_TEXT_H

#include "convert.h"

#include <qnoise/results.h>

#include <memory>

// Destroys `results`.
inline py::str text_of(qnoise_results *results, qnoise_results_format format)
{
    char *text = nullptr;
    const qnoise_status status = qnoise_results_to_text(results, format, &text);
    qnoise_results_destroy(results);
    check(status);
    const std::unique_ptr<char, void (*)(void *)> owner(text, qnoise_free);
    return {text};
}

#endif
