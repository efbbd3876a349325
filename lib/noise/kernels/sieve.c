#include "noise/sieve.h"

enum { RUN = 32 };

static inline uint32_t marks_below(const uint32_t *words, size_t count, uint32_t limit)
{
    uint32_t marks = 0;
    /* Unrolled first, the loop would not be vectorised. */
#pragma GCC unroll 1
    for (uint32_t i = 0; i < count; i++) {
        marks |= (uint32_t)(words[i] < limit) << i;
    }
    return marks;
}

static size_t find_below(const uint32_t *words, size_t count, uint32_t limit, uint32_t *places)
{
    size_t found = 0;
    for (size_t start = 0; start < count; start += 2 * (size_t)RUN) {
        const size_t left = count - start;
        const uint32_t *run = words + start;
        uint64_t marks = left >= RUN ? marks_below(run, RUN, limit) : marks_below(run, left, limit);
        if (left > RUN) {
            marks |= (uint64_t)(left >= 2 * (size_t)RUN ? marks_below(run + RUN, RUN, limit)
                                                        : marks_below(run + RUN, left - RUN, limit))
                     << RUN;
        }
        for (; marks; marks &= marks - 1) {
            places[found++] = (uint32_t)start + (uint32_t)__builtin_ctzll(marks);
        }
    }
    return found;
}

const qn_sieve_kernels QN_KERNEL(qn_sieve) = {find_below};
