/* From observed symbols to decisions or soft values. */
#ifndef QN_LINK_DETECTOR_H
#define QN_LINK_DETECTOR_H

#include "link/stages.h"

typedef struct {
    const qn_point *point;
    qnoise_demapper *demapper; /* NULL if the slicer decides */
    float soft_factor;         /* from an LLR to a soft value */
    qnoise_cf32 *mean_gains;   /* NULL if they are 1 */
    qnoise_cf32 *equalised;
    float *llr;
} qn_detector;

/* `detector` must be zeroed. Close it even if this fails. */
qnoise_status qn_detector_open(qn_detector *detector, const qn_point *point, const void *waveform);
void qn_detector_close(qn_detector *detector);

/* Whether the point's decisions are simply the nearest points to what arrives. */
bool qn_only_slices(const qn_point *point);

/* For one frame, writes `soft`, a byte for each bit, if there is a demapper, and else `labels`. */
void qn_detect(qn_detector *detector, qn_observation seen, uint8_t *labels, uint8_t *soft);

#endif
