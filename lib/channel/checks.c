#include "channel/checks.h"

#include "base/error.h"
#include "noise/options/recipe_of.h"

#include <complex.h>
#include <float.h>
#include <math.h>

qnoise_status qn_check_taps(const qnoise_channel_config *config)
{
    QN_TRY(qn_check_count("the number of taps", config->tap_count, 0, QNOISE_MAX_TAPS));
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
    if (real_signal && value != 0) {
        return QN_REFUSE("%s must be 0 for a real signal, not %s: only a complex (I/Q) signal has "
                         "a carrier to turn",
                         name, QN_REAL(value));
    }
    return QNOISE_OK;
}

/* A model is levelled as its recording would be, whatever its own law. */
static qnoise_status scale_for_snr(const qnoise_channel_config *config, double *noise_scale)
{
    const double kappa = config->recording     ? qnoise_recording_kappa(config->recording)
                         : config->noise.model ? qnoise_model_kappa(config->noise.model)
                                               : config->kappa;
    const double power = config->measure_power ? 1 : config->signal_power;
    return qnoise_law_scale_for_snr(config->snr, config->snr_def, &config->noise.law, kappa, power,
                                    noise_scale);
}

static qnoise_status find_noise_scale(const qnoise_channel_config *config, double *noise_scale)
{
    *noise_scale = config->scale;
    if (config->snr == INFINITY) {
        return config->scale != 0 || config->scale_is_given
                   ? QNOISE_OK
                   : qn_noise_own_scale(&config->noise, config->kappa, !config->real_signal,
                                        noise_scale);
    }
    if (config->scale != 0) {
        return QN_REFUSE("give the noise level as scale or as snr, not both (%s and %s)",
                         QN_REAL(config->scale), QN_REAL(config->snr));
    }
    return scale_for_snr(config, noise_scale);
}

qnoise_status qn_check_channel_config(const qnoise_channel_config *config, double *noise_scale)
{
    QN_TRY(check_carrier("cfo", config->cfo, config->real_signal));
    QN_TRY(check_carrier("phase", config->phase, config->real_signal));
    QN_TRY(qn_check_noise(&config->noise, config->kappa, config->burst));
    QN_TRY(config->real_signal ? qnoise_noise_check_real(&config->noise) : QNOISE_OK);
    return find_noise_scale(config, noise_scale);
}
