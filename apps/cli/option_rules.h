/* Options that need or exclude others. One that would silently do nothing is more likely a mistake
 * than a wish. */
#ifndef APPS_CLI_OPTION_RULES_H
#define APPS_CLI_OPTION_RULES_H

#include "cli/arguments.h"

typedef struct {
    const char *const *these, *const *others;
    bool needed; /* or else excluded */
} option_rule;

/* The first of these options that was given; or NULL. */
const char *first_given(const arguments *given, const char *const *names);

/* Reports the first rule that is broken, and returns the exit status. */
int check_option_rules(const arguments *given, const option_rule *rules, size_t count);

#endif
