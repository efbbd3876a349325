/* From observed symbols to decisions or soft values. */
#ifndef QN_LINK_DETECTOR_H
#define QN_LINK_DETECTOR_H

#include "link/stages.h"

typedef struct {
    const qn_point *point;
    qnoise_demapper *demapper; /* NULL if the slicer decides, or the receiver gives LLRs */
    float soft_factor;         /* from an LLR to a soft value */
    qnoise_cf32 *mean_gains;   /* NULL if they are 1 */
    qnoise_cf32 *equalised;
    float *llr;
    uint8_t *bytes; /* one for each bit */
} qn_detector;

/* `detector` must be zeroed. Close it even if this fails. */
qnoise_status qn_detector_open(qn_detector *detector, const qn_point *point, const void *waveform);
void qn_detector_close(qn_detector *detector);

/* Whether the point's decisions are simply the nearest points to what arrives. */
bool qn_only_slices(const qn_point *point);

/* Whether its decisions would be the same if the noise had no Q. */
bool qn_only_i_matters(const qn_point *point);

/* For one of the packet's frames: labels without a code, and LLRs with one. */
void qn_detect_labels(qn_detector *detector, qn_observation seen, size_t frame, uint8_t *labels);
void qn_detect_llrs(qn_detector *detector, qn_observation seen, size_t frame, float *llr);

#endif
