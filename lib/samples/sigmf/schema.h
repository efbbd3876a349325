/* Making metadata pass SigMF's JSON schema, whatever it was given or inherited. */
#ifndef QN_SAMPLES_SIGMF_SCHEMA_H
#define QN_SAMPLES_SIGMF_SCHEMA_H

#include "file/notes.h"

#include <jansson.h>

#define QN_SIGMF_MOST_HERTZ 1e12

/* Mends what has one meaning, such as a number in quotes, and drops the rest with a warning. */
qnoise_status qn_sigmf_conform(json_t *metadata, qn_notes *notes);

#endif
