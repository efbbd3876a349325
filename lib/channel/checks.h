/* The range checks of a channel's config. */
#ifndef QN_CHANNEL_CHECKS_H
#define QN_CHANNEL_CHECKS_H

#include <qnoise/channel.h>

qnoise_status qn_check_taps(const qnoise_channel_config *config);

/* Everything but the taps and the fields that the additive source checks for itself. */
qnoise_status qn_check_channel_config(const qnoise_channel_config *config, double *noise_scale);

#endif
