/* What the reader and the writer of WAV files share. */
#ifndef QN_SAMPLES_WAV_WAV_H
#define QN_SAMPLES_WAV_WAV_H

#include "samples/sample_type.h"

#include <pthread.h>
#include <sndfile.h>

/* libsndfile keeps the reason for a failed open in a global, which every open clears. */
extern pthread_mutex_t qn_wav_opening;

/* The encodings that are plain values. */
static const struct {
    int subtype;
    qn_value_kind kind;
} qn_wav_types[] = {
    {SF_FORMAT_PCM_U8, QN_WAV_U8}, {SF_FORMAT_PCM_16, QN_I16}, {SF_FORMAT_PCM_24, QN_I24},
    {SF_FORMAT_PCM_32, QN_I32},    {SF_FORMAT_FLOAT, QN_F32},  {SF_FORMAT_DOUBLE, QN_F64},
};

#endif
