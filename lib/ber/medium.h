/* What happens to a frame between the modulator and the receiver: shaping, gain and noise. */
#ifndef QN_BER_MEDIUM_H
#define QN_BER_MEDIUM_H

#include "ber/plan.h"

#include <qnoise/channel.h>

typedef struct {
    const qn_ber_plan *plan;
    const qn_point *point;
    qnoise_channel *fading, *noise; /* apart, so that each can start a unit on its own boundary */
    qnoise_cf32 *symbols;           /* the input; the same buffer as `samples` if sps is 1 */
    qnoise_cf32 *samples, *gains;   /* the outputs; `gains` is NULL without multiplicative noise */
    qnoise_cf32 *scratch;
} qn_medium;

/* `medium` must be zeroed. Close it even if this fails. */
qnoise_status qn_medium_open(qn_medium *medium, const qn_ber_plan *plan, const qn_point *point);
void qn_medium_close(qn_medium *medium);

void qn_medium_start_unit(qn_medium *medium, uint64_t unit);
void qn_medium_carry_frame(qn_medium *medium);

/* The noise's scale on one sample, where the signal's mean power is 1. */
double qn_sample_scale(const qn_ber_plan *plan, const qn_point *point);

#endif
