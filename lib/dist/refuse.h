#ifndef QN_DIST_REFUSE_H
#define QN_DIST_REFUSE_H

#include <qnoise/dist.h>

#include "base/error.h"

#include <math.h>

/* QN_TRY for the closed forms, which return their value: a refusal becomes NaN. */
#define QN_NAN_UNLESS(check)                                                                       \
    do {                                                                                           \
        if ((check) != QNOISE_OK) {                                                                \
            return NAN;                                                                            \
        }                                                                                          \
    } while (0)

static inline qnoise_status qn_check_whole(const char *name, double value, double high)
{
    QN_TRY(qn_check_range(name, value, 0, high));
    return value == floor(value)
               ? QNOISE_OK
               : QN_REFUSE("%s must be a whole number, not %s", name, QN_REAL(value));
}

static inline qnoise_status qn_check_probability(double p)
{
    return isnan(p) ? QNOISE_OK : qn_check_range("p", p, 0, 1);
}

static inline bool qn_takes_probability(qnoise_dist_function function)
{
    return function == QNOISE_PPF || function == QNOISE_ISF || function == QNOISE_RADIUS_ISF;
}

static inline qnoise_status qn_check_evaluation(qnoise_dist_function function, double loc,
                                                double scale, const double *in, size_t count)
{
    QN_TRY(qn_check_count("function", function, QNOISE_PDF, QNOISE_RADIUS_ISF));
    QN_TRY(qn_check_positive("scale", scale));
    QN_TRY(qn_check_finite("loc", loc));
    for (size_t i = 0; qn_takes_probability(function) && i < count; i++) {
        QN_TRY(qn_check_probability(in[i]));
    }
    return QNOISE_OK;
}

#endif
