/* The spectra of a wave's background, and of what louder stretches add to it.
 *
 * Short frames tell loud from quiet, and long ones show rumble and lines. So each spectrum is that
 * of the long frames, times the way in which its own short frames differ from it. */
#ifndef QN_ESTIMATE_TWIN_MOODS_H
#define QN_ESTIMATE_TWIN_MOODS_H

#include "estimate/wave.h"

typedef enum {
    QN_MOOD_QUIET,
    QN_MOOD_USUAL,     /* less the quiet */
    QN_MOOD_SUDDEN,    /* the loudest frames, less the usual */
    QN_MOOD_SUSTAINED, /* the loudest runs of frames, less the usual */
    QN_MOOD_STEADY,    /* of the long frames */
    QN_MOOD_COUNT,
} qn_mood;

enum { QN_MOST_BINS = 8192 };

typedef struct {
    size_t bins;                   /* a power of two, from 0 up to 1 cycle a sample */
    double *shapes[QN_MOOD_COUNT]; /* positive, and in no particular unit */
} qn_moods;

/* Free them whether or not this succeeds. */
qnoise_status qn_moods_find(const qn_wave *wave, qn_moods *moods);
void qn_moods_free(qn_moods *moods);

#endif
