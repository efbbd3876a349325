/* The stages that multiply the signal. Each works in place on at most a tile, which starts at the
 * channel's position, and leaves the samples alone if it is switched off. */
#ifndef QN_CHANNEL_GAINS_H
#define QN_CHANNEL_GAINS_H

#include <qnoise/channel.h>

/* Shadowing, carrier and, unless there are paths, the multiplicative gain; that goes to `gain_out`
 * if it is not NULL. */
void qn_apply_gains(qnoise_channel *channel, float *samples, float *gain_out, size_t count);

#endif
