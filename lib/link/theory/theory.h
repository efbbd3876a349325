/* Exact error rates. */
#ifndef QN_LINK_THEORY_THEORY_H
#define QN_LINK_THEORY_THEORY_H

#include "link/link.h"

/* The bit error rate of an uncoded single carrier, or NaN if there is no formula for it. */
double qn_ber_theory(const qn_point *point);

#endif
