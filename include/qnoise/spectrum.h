/* A table of frequency and dB, for the `spectrum` of qnoise/noise.h.
 *
 * The dB are linear between points and held beyond the ends, and the points may come in any order.
 * A table with no negative frequency is mirrored. Frequencies are in cycles a sample, unless one
 * lies beyond 1/2 or a file's header names Hz, kHz, MHz or GHz; then the noise needs a sample rate.
 * A table never changes, so any number of sources and threads may share it. */
#ifndef QNOISE_SPECTRUM_H
#define QNOISE_SPECTRUM_H

#include <qnoise/status.h>

#define QNOISE_MAX_SPECTRUM_POINTS 1048576

typedef struct qnoise_spectrum qnoise_spectrum;

/* From `count` pairs of a frequency and dB, which are copied. -INFINITY dB stands for no power. */
QNOISE_API qnoise_status qnoise_spectrum_create(const double *points, size_t count,
                                                qnoise_spectrum **spectrum);

/* From a text file with two columns of numbers, or with more and a header that tells them apart. */
QNOISE_API qnoise_status qnoise_spectrum_load(const char *path, qnoise_spectrum **spectrum);

/* Whatever uses it keeps it alive, so this may come first. NULL is allowed. */
QNOISE_API void qnoise_spectrum_destroy(qnoise_spectrum *spectrum);

#endif
