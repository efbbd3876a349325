/* The additive stage. */
#ifndef QN_CHANNEL_ADDITIVE_H
#define QN_CHANNEL_ADDITIVE_H

#include <qnoise/channel.h>

/* To at most a tile, which starts at the channel's position. */
void qn_add_noise(qnoise_channel *channel, float *samples, size_t count);

#endif
