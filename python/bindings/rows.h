// A row of a parameter table, as _rows.Row takes it.
#ifndef BINDINGS_ROWS_H
#define BINDINGS_ROWS_H

#include "convert.h"

#include <qnoise/parameters.h>

#include <memory>

inline std::string take_text(qnoise_status status, char *const &text)
{
    check(status);
    const std::unique_ptr<char, void (*)(void *)> owned(text, qnoise_free);
    return text;
}

inline std::string help_of(const qnoise_parameter &row)
{
    char *help = nullptr;
    return take_text(qnoise_parameter_help(&row, &help), help);
}

inline py::dict row_fields(const qnoise_parameter &row)
{
    using namespace py::literals;
    py::list choices;
    for (const char *const *word = row.choices; word && *word; word++) {
        choices.append(*word);
    }
    return py::dict("name"_a = row.name, "type"_a = +row.type, "flags"_a = row.flags,
                    "initial"_a = row.initial, "initial_text"_a = row.initial_text,
                    "has_default"_a = qnoise_parameter_has_default(&row), "choices"_a = choices,
                    "needs"_a = row.needs, "excludes"_a = row.excludes, "unit"_a = row.unit,
                    "label"_a = row.label, "group"_a = row.group, "help"_a = help_of(row));
}

#endif
