/* What a prepared recording holds, and reading it for a signal. */
#ifndef QN_CHANNEL_REPLAY_H
#define QN_CHANNEL_REPLAY_H

#include <qnoise/recording.h>

#include <stdatomic.h>

struct qnoise_recording {
    atomic_size_t holders;
    size_t length;
    size_t width; /* floats in a sample */
    double kappa, scale;
    uint32_t warnings;
    float values[]; /* centred, in the units of the samples given */
};

/* Both allow NULL. The last release frees the recording. */
void qn_recording_hold(const qnoise_recording *recording);
void qn_recording_release(const qnoise_recording *recording);

/* Copies the noise for outputs from `position` on, and returns the factor that gives it `scale`. */
double qn_replay_read(const qnoise_recording *recording, uint64_t position, double scale,
                      float *noise, size_t width, size_t count);

#endif
