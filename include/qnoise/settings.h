/* Filling a config struct by name, as the programs, Python and the blocks do. Settings own the
 * text, lists and objects that their config points to, and never change once made. */
#ifndef QNOISE_SETTINGS_H
#define QNOISE_SETTINGS_H

#include <qnoise/parameters.h>

typedef struct qnoise_settings qnoise_settings;

/* `base`, or the table's defaults if it is NULL, with `count` changes. A change also undoes what
 * it excludes in `base`, and a new law the old one's parameters. Values are only read here; ranges
 * are checked where the config is used. */
QNOISE_API qnoise_status qnoise_settings_create(const qnoise_table *table,
                                                const qnoise_settings *base,
                                                const qnoise_setting *changes, size_t count,
                                                qnoise_settings **settings);

/* NULL is allowed. */
QNOISE_API void qnoise_settings_destroy(qnoise_settings *settings);

/* The table's config struct. Copy it to change fields that have no row. */
QNOISE_API const void *qnoise_settings_config(const qnoise_settings *settings);

/* What was given for a row, as a list of numbers or else as text, under the name that was used:
 * the row "kappa" may answer for "q". NULL if nothing was. */
QNOISE_API const qnoise_setting *qnoise_settings_given(const qnoise_settings *settings,
                                                       const char *name);

/* The row that takes a setting: its own, or a shape's for q and nu. NULL if there is none. */
QNOISE_API const qnoise_parameter *qnoise_settings_row(const qnoise_table *table, const char *name);

#endif
