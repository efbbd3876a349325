/* Measuring a signal's power, for a channel's `signal_power`. */
#ifndef QNOISE_POWER_H
#define QNOISE_POWER_H

#include <qnoise/status.h>

/* Start from {0, 0}. The result does not depend on how the signal is split into calls. */
typedef struct {
    double energy; /* the sum of |x|^2 */
    uint64_t count;
} qnoise_power_meter;

QNOISE_API void qnoise_power_meter_add_f32(qnoise_power_meter *meter, const float *signal,
                                           size_t count);
QNOISE_API void qnoise_power_meter_add_cf32(qnoise_power_meter *meter, const qnoise_cf32 *signal,
                                            size_t count);

/* The mean of |x|^2, silent gaps included. A signal that is empty, all zero or not finite has no
 * SNR, and gives QNOISE_ERROR_DATA. */
QNOISE_API qnoise_status qnoise_power_meter_read(const qnoise_power_meter *meter, double *power);

/* A meter of the power that a signal has while it is on, for signals that come in packets.
 *
 * Silence is left out: any run of 32 or more zeros, and any block of 32 samples that is about 20 dB
 * or more below the level that has half of the energy above it. A NaN or an infinity counts as 0.
 * No result depends on how the signal is split into calls. A meter is for one thread at a time. */
typedef struct qnoise_signal_meter qnoise_signal_meter;

#define QNOISE_POWER_MEMORY 65536     /* a channel's, with `measure_power` */
#define QNOISE_POWER_TOLERANCE_DB 3.0 /* a stated power that is further off gets a warning */

/* The past fades by 1/e in about `memory` samples, not counting runs of zeros; 0 forgets nothing.
 */
QNOISE_API qnoise_status qnoise_signal_meter_create(uint64_t memory, qnoise_signal_meter **meter);
QNOISE_API void qnoise_signal_meter_destroy(qnoise_signal_meter *meter); /* NULL is allowed */

/* `readings`, unless NULL, gets the power in force at each sample. That is 0 until the first sample
 * that is not 0. It is renewed at each of the first 32 samples from there, then every 32, and after
 * 2,048 every 512, or sooner when a block is 6 dB above it. */
QNOISE_API void qnoise_signal_meter_add_f32(qnoise_signal_meter *meter, const float *signal,
                                            size_t count, double *readings);
QNOISE_API void qnoise_signal_meter_add_cf32(qnoise_signal_meter *meter, const qnoise_cf32 *signal,
                                             size_t count, double *readings);

/* The power up to the last sample, or 0 if all was silence. */
QNOISE_API double qnoise_signal_meter_read(const qnoise_signal_meter *meter);

#endif
