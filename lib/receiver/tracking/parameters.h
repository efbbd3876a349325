#ifndef QN_RECEIVER_TRACKING_PARAMETERS_H
#define QN_RECEIVER_TRACKING_PARAMETERS_H

#include <qnoise/tracker.h>

/* The source of a tracker's noise at scale 1. Its stream is one that no link is likely to use. */
qnoise_source_config qn_source_of(const qnoise_tracker_config *config);

#endif
