/* Only the large samples of white noise. A sample's radius falls as its first random word rises, so
 * most are known to be small before any logarithm is taken. */
#ifndef QN_NOISE_SIEVE_H
#define QN_NOISE_SIEVE_H

#include "base/dispatch.h"

#include <qnoise/source.h>

/* Passes over `count` samples of `width` floats (1 or 2). Writes the places and the values, as a
 * fill would give them, of all whose radius is among the largest `share` (below 1/2), and of a few
 * more. Returns how many. The source must be of circular, white, coupled Gaussian noise. */
size_t qn_source_sieve(qnoise_source *source, size_t width, double share, size_t count,
                       uint32_t *places, float *values);

typedef struct {
    /* The places of the words below `limit`, among at most a tile. */
    size_t (*find_below)(const uint32_t *words, size_t count, uint32_t limit, uint32_t *places);
} qn_sieve_kernels;

QN_DECLARE_KERNELS(qn_sieve_kernels, qn_sieve)

#endif
