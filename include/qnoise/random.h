/* The random bits under everything else: Philox4x32-10, addressed by counter. */
#ifndef QNOISE_RANDOM_H
#define QNOISE_RANDOM_H

#include <qnoise/status.h>

#define QNOISE_MAX_STREAM UINT64_C(0xffffffff)

/* Each use of randomness has its own counters, so switching one on never changes another. */
typedef enum {
    QNOISE_DOMAIN_SOURCE = 0,
    QNOISE_DOMAIN_ADDITIVE = 1,
    QNOISE_DOMAIN_MULTIPLICATIVE = 2,
    QNOISE_DOMAIN_SHADOWING = 3,
    QNOISE_DOMAIN_DATA = 4,
    QNOISE_DOMAIN_RARE_EVENT = 5,
    QNOISE_DOMAIN_INTERLEAVER = 6,
    QNOISE_DOMAIN_DERIVED_SEED = 7,
    QNOISE_DOMAIN_USER = 128, /* 128 to 255 are left to programs that use the library */
    QNOISE_DOMAIN_LAST = 255,
} qnoise_domain;

/* Writes 4 words for each of `blocks` counters. The key is (seed low, seed high), and the counter
 * of block b is (b low, b high, stream, domain << 24). */
QNOISE_API void qnoise_random_bits(uint64_t seed, uint32_t stream, qnoise_domain domain,
                                   uint64_t first_block, size_t blocks, uint32_t *words);

#endif
