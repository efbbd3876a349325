/* A noise recording, prepared for replay through a channel.
 *
 * Preparing copies the samples, fits them, and centres and levels them by the fitted location and
 * scale. The result never changes, so any number of channels and threads may share it.
 *
 * Output n of a channel gets sample n modulo the length. A complex recording on a real signal
 * gives its I values. A real recording on a complex signal gives I from its start and Q from its
 * middle. */
#ifndef QNOISE_RECORDING_H
#define QNOISE_RECORDING_H

#include <qnoise/status.h>

typedef struct qnoise_recording qnoise_recording;

/* Fails as fitting does, on samples that are too few, constant or not finite. */
QNOISE_API qnoise_status qnoise_recording_create_f32(const float *samples, size_t count,
                                                     qnoise_recording **recording);
QNOISE_API qnoise_status qnoise_recording_create_cf32(const qnoise_cf32 *samples, size_t count,
                                                      qnoise_recording **recording);

/* Channels and sweeps that use it keep it alive, so this may come first. NULL is allowed. */
QNOISE_API void qnoise_recording_destroy(qnoise_recording *recording);

QNOISE_API size_t qnoise_recording_length(const qnoise_recording *recording);
QNOISE_API bool qnoise_recording_is_real(const qnoise_recording *recording);

/* What the fit found; the scale is in the units of the samples given. */
QNOISE_API double qnoise_recording_kappa(const qnoise_recording *recording);
QNOISE_API double qnoise_recording_scale(const qnoise_recording *recording);

/* The fit's qnoise_fit_warning bits that cast doubt on the level or the replay; bursts do not. */
QNOISE_API uint32_t qnoise_recording_warnings(const qnoise_recording *recording);

/* How many samples of a signal get noise before a recorded value is used again: the length, or
 * half of it for a real recording on a complex signal. */
QNOISE_API size_t qnoise_recording_period(const qnoise_recording *recording, bool real_signal);

#endif
