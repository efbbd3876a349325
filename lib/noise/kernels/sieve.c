#include "noise/sieve.h"

#ifdef QN_BUILDING_avx512
#include <immintrin.h>

/* With no branch for each place, which could not be predicted. */
static size_t find_below(const uint32_t *words, size_t count, uint32_t limit, uint32_t *places)
{
    const __m512i limits = _mm512_set1_epi32((int)limit);
    __m512i here = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    size_t found = 0;
    for (size_t start = 0; start < count; start += 16) {
        const __mmask16 valid = count - start < 16 ? (1U << (count - start)) - 1 : 0xFFFF;
        const __mmask16 marks = _mm512_mask_cmplt_epu32_mask(
            valid, _mm512_maskz_loadu_epi32(valid, words + start), limits);
        const int marked = __builtin_popcount(marks);
        _mm512_mask_storeu_epi32(places + found, (__mmask16)((1U << marked) - 1),
                                 _mm512_mask_compress_epi32(here, marks, here));
        found += (size_t)marked;
        here = _mm512_add_epi32(here, _mm512_set1_epi32(16));
    }
    return found;
}
#else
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
#endif

const qn_sieve_kernels QN_KERNEL(qn_sieve) = {find_below};
