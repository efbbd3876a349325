/* The stages that multiply the signal. Each works in place on at most a tile, which starts at the
 * channel's position, and leaves the samples alone if it is switched off. */
#ifndef QN_CHANNEL_GAINS_H
#define QN_CHANNEL_GAINS_H

#include <qnoise/channel.h>

void qn_apply_shadowing(qnoise_channel *channel, float *samples, size_t count);
void qn_apply_carrier(qnoise_channel *channel, float *samples, size_t count);

/* `gain_out` may be NULL. */
void qn_apply_multiplicative(qnoise_channel *channel, float *samples, float *gain_out,
                             size_t count);

#endif
