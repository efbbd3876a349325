/* Our use of libsndfile: decoding what is not plain values, and writing WAV, Wave64 and FLAC. */
#ifndef QN_SAMPLES_AUDIO_CODEC_H
#define QN_SAMPLES_AUDIO_CODEC_H

#include "samples/reader.h"
#include "samples/writer.h"

#include <pthread.h>
#include <sndfile.h>

/* libsndfile keeps the reason for a failed open in a global, which every open clears. */
extern pthread_mutex_t qn_sndfile_opening;

/* The encodings that are plain values. */
static const struct {
    int subtype;
    qn_value_kind kind;
} qn_sndfile_types[] = {
    {SF_FORMAT_PCM_U8, QN_WAV_U8}, {SF_FORMAT_PCM_S8, QN_I8},  {SF_FORMAT_PCM_16, QN_I16},
    {SF_FORMAT_PCM_24, QN_I24},    {SF_FORMAT_PCM_32, QN_I32}, {SF_FORMAT_FLOAT, QN_F32},
    {SF_FORMAT_DOUBLE, QN_F64},
};

/* Decodes the reader's input from its start. `facts` is zeroed, unless there is no header. */
qnoise_status qn_decoder_open(qnoise_reader *reader, SF_INFO facts);

enum { QN_LONGEST_AUDIO_HEADER = 1 << 14 };

/* libsndfile seeks back to finish its header and refuses pipes, so it writes to a virtual file
 * whose first `header_size` bytes stay in memory while the samples stream out. */
typedef struct {
    SNDFILE *file;
    int format;
    qnoise_output *output; /* NULL while bytes past the header are to be dropped */
    qnoise_status status;
    sf_count_t position, length, header_size;
    unsigned char header[QN_LONGEST_AUDIO_HEADER];
} qn_encoder;

/* Makes the writer's state an encoder of that SF_FORMAT, with its header ready but not yet sent. */
qnoise_status qn_encoder_open(qnoise_writer *writer, int format, size_t most_channels);
qnoise_status qn_encoder_send_header(qnoise_writer *writer);

/* Reports a failure of the output, or else of libsndfile unless `succeeded`. */
qnoise_status qn_encoder_check(const qnoise_writer *writer, bool succeeded);

/* Has libsndfile finish the header in memory; the second puts that in the file. */
qnoise_status qn_encoder_close(qn_encoder *encoder);
qnoise_status qn_encoder_patch_header(qnoise_writer *writer);
void qn_encoder_release(void *state);

#endif
