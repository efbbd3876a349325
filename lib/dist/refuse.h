#ifndef QN_DIST_REFUSE_H
#define QN_DIST_REFUSE_H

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

#endif
