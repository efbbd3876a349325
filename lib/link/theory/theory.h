/* Exact error rates. */
#ifndef QN_LINK_THEORY_THEORY_H
#define QN_LINK_THEORY_THEORY_H

#include "link/link.h"

/* The bit error rate of an uncoded single carrier, or NaN if there is no formula for it. */
double qn_ber_theory(const qn_point *point);

/* A model's tones are added to its law. */
bool qn_noise_has_tones(const qn_point *point);

/* As qn_noise_is_circular, but knowing that a model may have independent I and Q. */
bool qn_samples_are_circular(const qn_point *point);

#endif
