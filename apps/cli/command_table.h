#ifndef APPS_CLI_COMMAND_TABLE_H
#define APPS_CLI_COMMAND_TABLE_H

#include "cli/arguments.h"

/* One for each file in commands/, then NULL. */
extern const command *const commands[];

#endif
