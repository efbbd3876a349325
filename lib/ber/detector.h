/* The receiver up to the decoder: limiter, matched filter, and slicer or demapper. */
#ifndef QN_BER_DETECTOR_H
#define QN_BER_DETECTOR_H

#include "ber/medium.h"

typedef struct {
    const qn_ber_plan *plan;
    const qn_point *point;
    double threshold;          /* 0 without a limiter */
    qnoise_demapper *demapper; /* NULL if the slicer decides */
    float soft_factor;         /* from an LLR to a soft value */
    qnoise_cf32 *filtered, *symbol_gains, *equalised;
    float *llr;
} qn_detector;

/* `detector` must be zeroed. Close it even if this fails. */
qnoise_status qn_detector_open(qn_detector *detector, const qn_ber_plan *plan,
                               const qn_point *point);
void qn_detector_close(qn_detector *detector);

/* Whether the point's decisions are simply the nearest points to what arrives. */
bool qn_only_slices(const qnoise_ber_config *config, const qn_point *point);

/* Writes `soft`, a byte for each bit, if there is a demapper, and otherwise `labels`. It works in
 * the medium's buffers. */
void qn_detect(qn_detector *detector, qn_medium *medium, uint8_t *labels, uint8_t *soft);

#endif
