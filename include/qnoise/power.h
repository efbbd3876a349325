/* Measuring a signal's mean power, for a channel's `signal_power`. */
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

#endif
