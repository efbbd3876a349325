#ifndef QN_RECEIVER_TRACKING_STREAM_H
#define QN_RECEIVER_TRACKING_STREAM_H

#include "receiver/tracking/state.h"

qnoise_status qn_stream_open(qnoise_tracker *tracker);
void qn_stream_close(qn_stream *stream);

#endif
