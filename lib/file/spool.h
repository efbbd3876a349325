/* A nameless temporary file, for bytes that must be read twice or wait until their size is known.
 */
#ifndef QN_FILE_SPOOL_H
#define QN_FILE_SPOOL_H

#include "file/input.h"

/* `name` is for messages. A `folder` of NULL is $TMPDIR or /tmp. What is appended can be read as
 * from any input. */
qnoise_status qn_spool_open(const char *name, const char *folder, qn_input **spool);
qnoise_status qn_spool_append(qn_input *spool, const void *bytes, size_t size);

/* Replaces *input by a spool of `prefix` and the rest of *input. */
qnoise_status qn_input_spool(qn_input **input, const void *prefix, size_t prefix_size);

/* The same, but only for a pipe. */
qnoise_status qn_input_make_regular(qn_input **input);

#endif
