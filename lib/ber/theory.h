/* Exact error rates. */
#ifndef QN_BER_THEORY_H
#define QN_BER_THEORY_H

#include "ber/plan.h"

/* The point's bit error rate, or NaN if there is no formula for it. */
double qn_ber_theory(const qn_ber_plan *plan, const qn_point *point);

#endif
