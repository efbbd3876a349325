/* Clipping or blanking before the transform. A limiter also shrinks the signal, which the equaliser
 * must undo, and both that and the best threshold depend on the signal's power. */
#ifndef QN_LINK_OFDM_LIMITER_H
#define QN_LINK_OFDM_LIMITER_H

#include "link/medium.h"

#include <qnoise/receiver.h>

typedef struct {
    double threshold;
    double gain; /* on the signal */
} qn_limit;

/* Quarter octaves of the signal's power, either side of its mean. */
enum { QN_LIMITER_STEPS = 32 };

typedef struct {
    const qn_point *point;
    qnoise_limiter kind;
    double mean_power;
    double threshold;                         /* 0 for the best */
    qn_limit steps[2 * QN_LIMITER_STEPS + 1]; /* each takes a millisecond, so is 0 until needed */
} qn_ofdm_limiter;

qnoise_status qn_ofdm_limiter_init(qn_ofdm_limiter *limiter, const qn_point *point,
                                   qnoise_limiter kind, double threshold, double mean_power);

qn_limit qn_limit_for(qn_ofdm_limiter *limiter, double power);

/* A real recording gives I and Q from unrelated stretches. */
qnoise_iq qn_ofdm_pairing(const qn_point *point);

#endif
