/* A seeded random permutation of a codeword, the same for every frame. */
#ifndef QN_CODE_INTERLEAVER_H
#define QN_CODE_INTERLEAVER_H

#include <qnoise/status.h>

/* One that is zeroed and never opened does nothing. */
typedef struct {
    uint32_t *order;
    size_t count;
} qn_interleaver;

/* Runs of `group` bits stay together. */
qnoise_status qn_interleaver_open(qn_interleaver *interleaver, uint64_t seed, size_t bits,
                                  size_t group);
void qn_interleaver_close(qn_interleaver *interleaver);

void qn_interleave(const qn_interleaver *interleaver, const uint8_t *in, uint8_t *out);
void qn_deinterleave_llr(const qn_interleaver *interleaver, const float *in, float *out);

#endif
