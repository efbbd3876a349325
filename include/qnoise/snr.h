/* Signal-to-noise ratio. The variance is infinite from kappa = 1/2, so an SNR names its measure. */
#ifndef QNOISE_SNR_H
#define QNOISE_SNR_H

#include <qnoise/status.h>

/* The noise power that each definition divides by. All three agree at kappa = 0. */
typedef enum {
    QNOISE_SNR_SCALE = 0,     /* scale^2 */
    QNOISE_SNR_POWER = 1,     /* scale^2 / (1 - 2 kappa), the variance; kappa < 1/2 only */
    QNOISE_SNR_GEOMETRIC = 2, /* 2 e^gamma S0^2, with S0 = exp E ln|X| */
} qnoise_snr_def;

/* "scale", "power" or "geometric"; NULL for any other value. */
QNOISE_API const char *qnoise_snr_def_name(qnoise_snr_def definition);
QNOISE_API qnoise_status qnoise_snr_def_from_name(const char *name, qnoise_snr_def *definition);

/* The `scale` of a real or complex source that puts a signal of mean power `signal_power` at
 * `snr_db`. An SNR of +inf gives scale 0. */
QNOISE_API qnoise_status qnoise_scale_for_snr(double snr_db, qnoise_snr_def definition,
                                              double kappa, double signal_power, double *scale);

#endif
