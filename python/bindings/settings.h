// A parameter table and its settings, as Python holds them; core/settings.cc binds them.
#ifndef BINDINGS_SETTINGS_H
#define BINDINGS_SETTINGS_H

#include <qnoise/settings.h>

#include <pybind11/pybind11.h>

#include <memory>

struct settings {
    const qnoise_table *table;
    std::unique_ptr<qnoise_settings, decltype(&qnoise_settings_destroy)> handle;

    // It points into these settings.
    template <typename Config> Config config() const
    {
        return *static_cast<const Config *>(qnoise_settings_config(handle.get()));
    }
};

// What _settings.Keywords takes.
inline pybind11::capsule table_object(const qnoise_table *table)
{
    return pybind11::capsule(table, "qnoise_table");
}

#endif
