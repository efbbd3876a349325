/* A model as JSON. docs/fitting.md lists the keys. */
#ifndef QN_NOISE_MODEL_DOCUMENT_H
#define QN_NOISE_MODEL_DOCUMENT_H

#include "noise/model/values.h"

#define QN_MODEL_FORMAT "qnoise-model"

enum { QN_MOST_MODEL_POINTS = 8192, QN_MOST_MODEL_BYTES = 1 << 20 };

/* Equal values give equal text. The caller frees it. */
qnoise_status qn_write_model(const qn_model_values *values, char **text);

/* The spectra point into `points`, which has room for QN_MOST_MODEL_POINTS pairs. This checks the
 * form only, and not the ranges. `file` is for messages. */
qnoise_status qn_read_model(const char *file, const char *text, qn_model_values *values,
                            double *points);

#endif
