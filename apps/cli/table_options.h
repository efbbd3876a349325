/* From the options that a command has from its table to the table's config. */
#ifndef APPS_CLI_TABLE_OPTIONS_H
#define APPS_CLI_TABLE_OPTIONS_H

#include "cli/arguments.h"

#include <qnoise/settings.h>

/* Reports any failure, and returns the exit status. */
int read_settings(const arguments *given, qnoise_settings **settings);

/* Holds the options given to their rows' `needs` and `excludes`, where the library is lenient. */
int check_table_rules(const arguments *given);

typedef struct {
    const char *names[MAX_GIVEN_OPTIONS + 1]; /* ends with NULL */
} option_names;

/* The table's options that were given, but for those of the rows in `except`. */
option_names given_parameters(const arguments *given, const char *const *except);

#endif
