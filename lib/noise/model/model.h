/* Making, reading and sharing a qnoise_model. */
#ifndef QN_NOISE_MODEL_MODEL_H
#define QN_NOISE_MODEL_MODEL_H

#include "noise/model/values.h"

#include <qnoise/model.h>
#include <qnoise/parameters.h>

/* Checks the values, and copies them with their spectra. */
qnoise_status qn_model_create(const qn_model_values *values, qnoise_model **model);

const qn_model_values *qn_model_values_of(const qnoise_model *model);

/* Each allows NULL. */
void qn_model_hold(const qnoise_model *model);
void qn_model_release(const qnoise_model *model);

/* For a row of a table: it takes a path, or the JSON itself. */
extern const qnoise_object_maker qn_model_maker;

#endif
