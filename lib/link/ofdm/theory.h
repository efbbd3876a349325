#ifndef QN_LINK_OFDM_THEORY_H
#define QN_LINK_OFDM_THEORY_H

#include "link/link.h"

/* The bit error rate of uncoded OFDM, or NaN if there is no formula for it. */
double qn_ofdm_theory(const qn_point *point);

#endif
