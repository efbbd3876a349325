/* --help, from a command's table. */
#ifndef APPS_CLI_HELP_H
#define APPS_CLI_HELP_H

#include "cli/command.h"

void print_help(const char *program, const command *chosen, const option_list *list);

#endif
