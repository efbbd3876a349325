/* The metadata of a SigMF recording that we write: the input's, made true of the new samples. */
#ifndef QN_SAMPLES_SIGMF_METADATA_H
#define QN_SAMPLES_SIGMF_METADATA_H

#include "samples/writer.h"

#include <jansson.h>

/* *metadata is the caller's to release, also after a failure. Its history shares the writer's
 * parameters, so those recorded later are in it too. */
qnoise_status qn_sigmf_describe(qnoise_writer *writer, const qnoise_writer_config *config,
                                json_t **metadata);

/* Moves indices to where resampling has put their samples; `count` samples were written. */
qnoise_status qn_sigmf_move_indices(json_t *metadata, double rate_ratio, uint64_t count);

#endif
