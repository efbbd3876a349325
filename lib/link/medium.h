/* What happens to a packet's samples on their way: gain and noise. */
#ifndef QN_LINK_MEDIUM_H
#define QN_LINK_MEDIUM_H

#include "link/link.h"

#include <qnoise/channel.h>

typedef struct {
    const qn_point *point;
    qnoise_channel *fading, *noise; /* apart, so that each can start a unit on its own boundary */
    qnoise_cf32 *samples;           /* of the latest packet, as received */
    qnoise_cf32 *gains;             /* on each of them; NULL without multiplicative noise */
} qn_medium;

/* `medium` must be zeroed. Close it even if this fails. */
qnoise_status qn_medium_open(qn_medium *medium, const qn_point *point);
void qn_medium_close(qn_medium *medium);

void qn_medium_start_unit(qn_medium *medium, uint64_t unit);
void qn_medium_carry(qn_medium *medium, qnoise_cf32 *samples);

/* The noise's scale on one sample, where the signal's mean power is 1. */
double qn_sample_scale(const qn_point *point);

/* The samples that share a gain. */
uint64_t qn_fade_samples(const qnoise_ber_config *config);

bool qn_has_gain(const qnoise_ber_config *config);
bool qn_gain_is_known(const qnoise_ber_config *config);

/* Whether the noise has the same law in every direction. */
bool qn_noise_is_circular(const qn_point *point);

#endif
