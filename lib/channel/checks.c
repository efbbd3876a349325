#include "channel/checks.h"

#include "base/error.h"
#include "dist/shape.h"

#include <complex.h>
#include <float.h>
#include <math.h>

qnoise_status qn_check_taps(const qnoise_channel_config *config)
{
    QN_TRY(qn_check_count("the number of taps", config->tap_count, 0, QNOISE_MAX_TAPS));
    if (config->tap_count > 0 && !config->taps) {
        return QN_REFUSE("taps is NULL, but tap_count is %zu", config->tap_count);
    }
    for (size_t k = 0; k < config->tap_count; k++) {
        const double re = creal(config->taps[k]);
        const double im = cimag(config->taps[k]);
        if (!(fabs(re) <= FLT_MAX && fabs(im) <= FLT_MAX)) {
            return QN_REFUSE("taps[%zu] must be finite and within 3.4e38, not %s", k,
                             QN_REAL(fabs(re) <= FLT_MAX ? im : re));
        }
        if (config->real_signal && im != 0) {
            return QN_REFUSE("a real signal needs real taps, but taps[%zu] has the imaginary "
                             "part %s",
                             k, QN_REAL(im));
        }
    }
    return QNOISE_OK;
}

static qnoise_status check_carrier(const char *name, double value, bool real_signal)
{
    QN_TRY(qn_check_finite(name, value));
    if (real_signal && value != 0) {
        return QN_REFUSE("%s must be 0 for a real signal, not %s: only a complex (I/Q) signal has "
                         "a carrier to turn",
                         name, QN_REAL(value));
    }
    return QNOISE_OK;
}

static qnoise_status find_noise_scale(const qnoise_channel_config *config, double *noise_scale)
{
    QN_TRY(qn_check_not_negative("scale", config->scale));
    if (config->snr == INFINITY) {
        /* Without an SNR, its definition does not limit kappa. */
        QN_TRY(
            qnoise_scale_for_snr(INFINITY, config->snr_def, 0, config->signal_power, noise_scale));
        *noise_scale = config->scale;
        return QNOISE_OK;
    }
    if (config->scale != 0) {
        return QN_REFUSE("give the noise level as scale or as snr, not both (%s and %s)",
                         QN_REAL(config->scale), QN_REAL(config->snr));
    }
    const double kappa =
        config->recording ? qnoise_recording_kappa(config->recording) : config->kappa;
    return qnoise_scale_for_snr(config->snr, config->snr_def, kappa, config->signal_power,
                                noise_scale);
}

qnoise_status qn_check_channel_config(const qnoise_channel_config *config, double *noise_scale)
{
    QN_TRY(qn_check_range("epsilon", config->epsilon, QNOISE_MIN_EPSILON, QNOISE_MAX_EPSILON));
    QN_TRY(qn_check_range("shadow_db", config->shadow_db, 0, QNOISE_MAX_SHADOW_DB));
    QN_TRY(qn_check_count("shadow_length", config->shadow_length, 1, QNOISE_MAX_HOLD));
    QN_TRY(check_carrier("cfo", config->cfo, config->real_signal));
    QN_TRY(check_carrier("phase", config->phase, config->real_signal));
    QN_TRY(qn_check_kappa("mult_kappa", config->mult_kappa));
    QN_TRY(qn_check_not_negative("mult_scale", config->mult_scale));
    QN_TRY(qn_check_finite("mult_mean", config->mult_mean));
    QN_TRY(qn_check_count("mult_hold", config->mult_hold, 1, QNOISE_MAX_HOLD));
    QN_TRY(qn_check_not_negative("clip", config->clip));
    return find_noise_scale(config, noise_scale);
}
