/* Keeps a command's outputs off the files that it reads. */
#ifndef APPS_FILES_GUARD_H
#define APPS_FILES_GUARD_H

#include "cli/arguments.h"

/* `format` is the output's, or NULL. Either half of a SigMF pair stands for both. */
bool would_replace(const char *output, const char *format, const char *input);

/* Refuses an output that another option or operand names. `output` is one of the command line's
 * own strings, or NULL. An output that is an operand may replace the operand before it, since the
 * library knows whether that loses anything. Returns the exit status. */
int check_spares_inputs(const arguments *given, const char *output, const char *format);

#endif
