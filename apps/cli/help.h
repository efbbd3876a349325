/* --help, from a command's table. */
#ifndef APPS_CLI_HELP_H
#define APPS_CLI_HELP_H

#include "cli/arguments.h"

void print_help(const char *program, const command *chosen);

#endif
