/* JSON as recorders write it. Jansson refuses NaN, Infinity and integers past 2^63 - 1. Here the
 * first two become null, and such an integer a marked string that is written back as it came. */
#ifndef QN_SAMPLES_SIGMF_LENIENT_JSON_H
#define QN_SAMPLES_SIGMF_LENIENT_JSON_H

#include "file/input.h"

#include <jansson.h>

/* Parses the whole input as SigMF metadata. */
qnoise_status qn_read_metadata(qn_input *input, json_t **metadata);

/* The caller frees *text. */
qnoise_status qn_metadata_text(json_t *metadata, char **text);

/* The digits of an integer too large for Jansson, or NULL. */
const char *qn_large_integer(const json_t *value);

#endif
