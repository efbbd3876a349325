#ifndef QN_CODE_RECEIVED_H
#define QN_CODE_RECEIVED_H

#include <qnoise/status.h>

/* The LLRs of 1 to 32 frames, which start `stride` values apart. Positive means 1. */
typedef struct {
    const float *llr;
    size_t stride, frames;
} qn_received;

/* A mask with a bit for each of the first `count` frames. */
static inline uint32_t qn_first_frames(size_t count)
{
    return count < 32 ? (UINT32_C(1) << count) - 1 : UINT32_MAX;
}

#endif
