#include "channel/replay.h"

#include "base/sizes.h"

#include <math.h>
#include <stdlib.h>

void qn_recording_hold(const qnoise_recording *recording)
{
    if (recording) {
        atomic_fetch_add(&((qnoise_recording *)recording)->holders, 1);
    }
}

void qn_recording_release(const qnoise_recording *recording)
{
    qnoise_recording *shared = (qnoise_recording *)recording;
    if (shared && atomic_fetch_sub(&shared->holders, 1) == 1) {
        free(shared);
    }
}

void qnoise_recording_destroy(qnoise_recording *recording)
{
    qn_recording_release(recording);
}

size_t qnoise_recording_length(const qnoise_recording *recording)
{
    return recording->length;
}

bool qnoise_recording_is_real(const qnoise_recording *recording)
{
    return recording->width == 1;
}

double qnoise_recording_kappa(const qnoise_recording *recording)
{
    return recording->kappa;
}

double qnoise_recording_scale(const qnoise_recording *recording)
{
    return recording->scale;
}

uint32_t qnoise_recording_warnings(const qnoise_recording *recording)
{
    return recording->warnings;
}

size_t qnoise_recording_period(const qnoise_recording *recording, bool real_signal)
{
    return recording->width == 1 && !real_signal ? recording->length / 2 : recording->length;
}

/* Copies one component of the samples from `first` on, wrapping, to every `stride`-th float. */
static void gather(const qnoise_recording *recording, size_t first, size_t component, float *out,
                   size_t stride, size_t count)
{
    for (size_t done = 0; done < count; first = 0) {
        const size_t run = qn_at_most(count - done, recording->length - first);
        const float *values = recording->values + first * recording->width + component;
        for (size_t i = 0; i < run; i++) {
            out[(done + i) * stride] = values[i * recording->width];
        }
        done += run;
    }
}

double qn_replay_read(const qnoise_recording *recording, uint64_t position, double scale,
                      float *noise, size_t width, size_t count)
{
    const size_t length = recording->length;
    const size_t first = (size_t)(position % length);
    gather(recording, first, 0, noise, width, count);
    if (width == 2 && recording->width == 2) {
        gather(recording, first, 1, noise + 1, width, count);
    } else if (width == 2) {
        gather(recording, (first + length / 2) % length, 0, noise + 1, width, count);
    }
    /* A complex scale is sqrt(2) times the sigma of I or Q. */
    return scale / recording->scale * sqrt((double)recording->width / (double)width);
}
