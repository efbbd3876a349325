/* liquid's interleaver is not used: it takes no seed, and would split Reed-Solomon symbols. */
#include "code/interleaver.h"

#include "base/error.h"

#include <qnoise/random.h>

#include <stdlib.h>

qnoise_status qn_interleaver_open(qn_interleaver *interleaver, uint64_t seed, size_t bits,
                                  size_t group)
{
    uint32_t *order = calloc(bits, sizeof *order);
    if (!order) {
        return QN_OUT_OF_MEMORY();
    }
    /* The inside-out Fisher-Yates shuffle. */
    for (size_t n = 0; n < bits / group; n++) {
        uint32_t words[4];
        qnoise_random_bits(seed, 0, QNOISE_DOMAIN_INTERLEAVER, n, 1, words);
        const size_t other = (size_t)((uint64_t)words[0] * (n + 1) >> 32);
        for (size_t bit = 0; bit < group; bit++) {
            order[n * group + bit] = order[other * group + bit];
            order[other * group + bit] = (uint32_t)(n * group + bit);
        }
    }
    *interleaver = (qn_interleaver){order, bits};
    return QNOISE_OK;
}

void qn_interleaver_close(qn_interleaver *interleaver)
{
    free(interleaver->order);
}

void qn_interleave(const qn_interleaver *interleaver, const uint8_t *in, uint8_t *out)
{
    const qn_interleaver copy = *interleaver;
    for (size_t n = 0; n < copy.count; n++) {
        out[n] = in[copy.order[n]];
    }
}

void qn_deinterleave_llr(const qn_interleaver *interleaver, const float *in, float *out)
{
    const qn_interleaver copy = *interleaver;
    for (size_t n = 0; n < copy.count; n++) {
        out[copy.order[n]] = in[n];
    }
}
