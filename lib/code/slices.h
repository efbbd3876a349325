/* Between the packed messages of up to 32 frames and their slices (see family.h). */
#ifndef QN_CODE_SLICES_H
#define QN_CODE_SLICES_H

#include <qnoise/status.h>

/* The slices that these functions may touch for a message of `bits`. */
static inline size_t qn_slice_room(size_t bits)
{
    return (bits + 31) / 32 * 32;
}

void qn_slice_messages(const uint8_t *messages, size_t stride, size_t frames, size_t bits,
                       uint32_t *slices);
void qn_unslice_messages(const uint32_t *slices, size_t bits, size_t frames, uint8_t *messages,
                         size_t stride);

#endif
