#ifndef APPS_COMMAND_TABLE_H
#define APPS_COMMAND_TABLE_H

#include "arguments.h"

/* One for each file in commands/, then NULL. */
extern const command *const commands[];

#endif
