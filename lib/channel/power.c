#include <qnoise/power.h>

#include "base/error.h"

#include <math.h>

static void add_squares(qnoise_power_meter *meter, const float *values, size_t count)
{
    double energy = meter->energy;
    for (size_t i = 0; i < count; i++) {
        energy += (double)values[i] * values[i];
    }
    meter->energy = energy;
}

void qnoise_power_meter_add_f32(qnoise_power_meter *meter, const float *signal, size_t count)
{
    add_squares(meter, signal, count);
    meter->count += count;
}

void qnoise_power_meter_add_cf32(qnoise_power_meter *meter, const qnoise_cf32 *signal, size_t count)
{
    add_squares(meter, (const float *)signal, 2 * count);
    meter->count += count;
}

qnoise_status qnoise_power_meter_read(const qnoise_power_meter *meter, double *power)
{
    const char *fault = meter->count == 0          ? "is empty"
                        : meter->energy == 0       ? "is all zeros"
                        : !isfinite(meter->energy) ? "holds a NaN or an infinity"
                                                   : NULL;
    if (fault) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "the signal %s, so it has no power for the snr to refer to; give the "
                       "signal's power or the noise's scale",
                       fault);
    }
    *power = meter->energy / (double)meter->count;
    return QNOISE_OK;
}
