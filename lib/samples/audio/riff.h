/* The chunks of WAV files: RIFF, RIFX, RF64 and Wave64. Recorders leave their lengths at 0, stale
 * or wrapped, so a length is believed only if the end of the file or another chunk follows it. */
#ifndef QN_SAMPLES_AUDIO_RIFF_H
#define QN_SAMPLES_AUDIO_RIFF_H

#include "samples/reader.h"

enum { QN_LONGEST_FMT = 128 };

typedef struct {
    bool big_endian;
    size_t size;
    unsigned char bytes[QN_LONGEST_FMT];
} qn_fmt_chunk;

/* Whether a file that starts with these four bytes is one of them. */
bool qn_is_riff(const void *magic);

/* Reads up to the first sample, and wraps the reader's input so that it gives only samples. */
qnoise_status qn_riff_open(qnoise_reader *reader, qn_fmt_chunk *format);

#endif
