/* --help, from a command's table. */
#ifndef APPS_HELP_H
#define APPS_HELP_H

#include "arguments.h"

void print_help(const char *program, const command *chosen);

#endif
