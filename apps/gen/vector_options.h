/* The options of d-dimensional noise: its dimension, location vector and scale matrix. */
#ifndef APPS_GEN_VECTOR_OPTIONS_H
#define APPS_GEN_VECTOR_OPTIONS_H

#include "files/output.h"

#include <qnoise/source.h>

extern const option vector_options[];

typedef struct {
    double *values; /* free with qnoise_free */
    size_t count;
} number_list;

typedef struct {
    number_list loc, matrix;
} vector_parameters;

/* Reads them and a real --loc into `config`, which then points into `lists`. Returns the exit
 * status, having reported any failure. */
int read_vector_options(arguments *given, qnoise_source_config *config, vector_parameters *lists);

void record_vector_options(parameter_record *record, const arguments *given,
                           const qnoise_source_config *config);

#endif
