#include <qnoise/snr.h>

#include "base/error.h"
#include "dist/geometric.h"
#include "dist/shape.h"
#include "dist/snr.h"

#include <float.h>
#include <math.h>

const char *const qn_snr_def_names[] = {"scale", "power", "geometric", NULL};

const char *qnoise_snr_def_name(qnoise_snr_def definition)
{
    return qn_word_at(qn_snr_def_names, definition);
}

qnoise_status qnoise_snr_def_from_name(const char *name, qnoise_snr_def *definition)
{
    return qn_choose_word("snr_def", name, qn_snr_def_names, definition);
}

/* The scale that has noise power 1 under the definition. */
static qnoise_status unit_scale(qnoise_snr_def definition, double kappa, double *scale)
{
    QN_TRY(qn_check_choice("snr_def", (int)definition, qn_snr_def_names,
                           QN_LENGTH(qn_snr_def_names) - 1));
    if (definition == QNOISE_SNR_POWER && kappa >= 0.5) {
        return QN_REFUSE("the 'power' SNR needs kappa below 0.5, not %s, where the variance is "
                         "infinite; use 'scale' or 'geometric'",
                         QN_REAL(kappa));
    }
    *scale = 1;
    if (definition == QNOISE_SNR_POWER) {
        *scale = sqrt(1 - 2 * kappa);
    } else if (definition == QNOISE_SNR_GEOMETRIC) {
        *scale = exp(qn_log_geometric_power(0) - qn_log_geometric_power(kappa));
    }
    return QNOISE_OK;
}

qnoise_status qnoise_scale_for_snr(double snr_db, qnoise_snr_def definition, double kappa,
                                   double signal_power, double *scale)
{
    double unit = 0;
    QN_TRY(qn_check_kappa("kappa", kappa));
    QN_TRY(unit_scale(definition, kappa, &unit));
    QN_TRY(qn_check_positive("signal_power", signal_power));
    if (snr_db == INFINITY) {
        *scale = 0;
        return QNOISE_OK;
    }
    QN_TRY(qn_check_range("snr", snr_db, -1000, 1000));
    const double result = unit * sqrt(signal_power) * pow(10, -snr_db / 20);
    if (result < DBL_MIN) {
        return QN_REFUSE("a '%s' SNR of %s dB at kappa %s needs a scale below 1e-308; use a "
                         "smaller kappa or the 'scale' SNR",
                         qn_snr_def_names[definition], QN_REAL(snr_db), QN_REAL(kappa));
    }
    *scale = result;
    return QNOISE_OK;
}
