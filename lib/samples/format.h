/* The names of formats, and the file extensions that stand for them. */
#ifndef QN_SAMPLES_FORMAT_H
#define QN_SAMPLES_FORMAT_H

#include "samples/sample_type.h"

#include <qnoise/samples.h>

typedef enum { QN_RAW, QN_WAV, QN_SIGMF, QN_NPY, QN_TEXT, QN_CSV } qn_container;

typedef struct {
    qn_container container;
    qn_sample_type type; /* of raw files only */
} qn_format;

const char *qn_container_name(qn_container container);

/* What follows the last dot of the file's name; "" if there is none. */
const char *qn_extension(const char *path);

/* By `name`, or if that is NULL by the path's extension. */
bool qn_find_format(const char *path, const char *name, qn_format *format);

/* The refusal for when qn_find_format has failed. */
qnoise_status qn_unknown_format(const char *path, const char *name);

/* How many values make one sample. */
static inline size_t qn_sample_values(const qnoise_sample_info *info)
{
    return info->is_complex ? 2 * info->columns : info->columns;
}

#endif
