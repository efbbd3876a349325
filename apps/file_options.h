/* Options that name sample files, and opening those files. Each function prints the file's note,
 * if it has one, and leaves a failure for the caller to report with exit_status(). */
#ifndef APPS_FILE_OPTIONS_H
#define APPS_FILE_OPTIONS_H

#include "arguments.h"

#include <qnoise/samples.h>

void say_note(const arguments *given, const qnoise_sample_info *info);

/* Opens a file whose options are --PREFIXformat and --PREFIXcolumn. */
qnoise_status open_samples(const arguments *given, const char *path, const char *prefix,
                           qnoise_reader **reader);

/* --format and --column. */
extern const option input_options[];
qnoise_status open_input(const arguments *given, const char *path, qnoise_reader **reader);

typedef struct {
    float *values; /* I and Q in turn if complex; free with qnoise_free */
    size_t count;  /* samples */
    bool is_complex;
} loaded_samples;

/* --noise-file, --noise-format and --noise-column. `values` is NULL without --noise-file. */
extern const option noise_file_options[];
qnoise_status load_noise_file(const arguments *given, loaded_samples *noise);

#endif
