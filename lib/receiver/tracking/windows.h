#ifndef QN_RECEIVER_TRACKING_WINDOWS_H
#define QN_RECEIVER_TRACKING_WINDOWS_H

#include "receiver/tracking/state.h"

void qn_track_windows(qnoise_tracker *tracker, qn_windows job);

static inline size_t qn_windows_for(size_t symbols)
{
    return symbols > QN_MARGIN ? (symbols - QN_MARGIN + QN_HOP - 1) / QN_HOP : symbols > 0;
}

#endif
