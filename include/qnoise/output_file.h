/* An output file that appears only when it is complete.
 *
 * Bytes go to a temporary file in the target's folder, which a commit syncs and renames over the
 * target. Until then an existing file is untouched, so it may also be the input. Symbolic links
 * are followed and an existing file's mode is kept. "-" (standard output), devices and FIFOs are
 * written directly. */
#ifndef QNOISE_OUTPUT_FILE_H
#define QNOISE_OUTPUT_FILE_H

#include <qnoise/status.h>

typedef struct qnoise_output qnoise_output;

/* Fails at once if the target cannot be written, so call it before long work. */
QNOISE_API qnoise_status qnoise_output_open(const char *path, qnoise_output **output);

/* After one failure every later call fails in the same words, so a run of writes needs only the
 * commit to be checked. Print real numbers with qnoise_format_real(): "%g" follows the locale. */
QNOISE_API qnoise_status qnoise_output_write(qnoise_output *output, const void *bytes, size_t size);
QNOISE_API qnoise_status qnoise_output_printf(qnoise_output *output, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Hands buffered bytes to the system, for whoever reads a pipe as it is written. */
QNOISE_API qnoise_status qnoise_output_flush(qnoise_output *output);

/* Puts the file in place. Nothing can be written afterwards. */
QNOISE_API qnoise_status qnoise_output_commit(qnoise_output *output);

/* Whether the failure was that the reader of a pipe has gone (seen only with SIGPIPE ignored). */
QNOISE_API bool qnoise_output_pipe_closed(const qnoise_output *output);

/* Discards the file unless it was committed. NULL is allowed. */
QNOISE_API void qnoise_output_close(qnoise_output *output);

#endif
