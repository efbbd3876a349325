/* The few integer operations that Philox needs and that compilers do not find by themselves.
 * A 32-bit word sits in the low half of each 64-bit lane, and the high half is ignored. */
#ifndef QN_NOISE_KERNELS_LANES_H
#define QN_NOISE_KERNELS_LANES_H

#include <stdint.h>

#if defined(QN_BUILDING_avx512)
#include <immintrin.h>
enum { LANES = 8 };
#elif defined(QN_BUILDING_avx2)
#include <immintrin.h>
enum { LANES = 4 };
#elif defined(QN_BUILDING_neon)
#include <arm_neon.h>
enum { LANES = 2 };
#elif defined(__SSE2__)
#include <emmintrin.h>
enum { LANES = 2 };
#else
enum { LANES = 2 };
#endif

typedef uint64_t lanes __attribute__((vector_size(8 * LANES)));

static inline lanes broadcast(uint32_t word)
{
    return (lanes){0} + word;
}

static inline lanes multiply_wide(lanes words, uint32_t factor)
{
#if defined(QN_BUILDING_avx512)
    return (lanes)_mm512_mul_epu32((__m512i)words, (__m512i)broadcast(factor));
#elif defined(QN_BUILDING_avx2)
    return (lanes)_mm256_mul_epu32((__m256i)words, (__m256i)broadcast(factor));
#elif defined(QN_BUILDING_neon)
    return (lanes)vmull_n_u32(vmovn_u64((uint64x2_t)words), factor);
#elif defined(__SSE2__)
    return (lanes)_mm_mul_epu32((__m128i)words, (__m128i)broadcast(factor));
#else
    return (words & UINT32_MAX) * factor;
#endif
}

/* On x86 a shuffle does this on a port that the multiplier does not need. */
static inline lanes high_halves(lanes products)
{
#if defined(QN_BUILDING_avx512)
    return (lanes)_mm512_shuffle_epi32((__m512i)products, _MM_PERM_CDAB);
#elif defined(QN_BUILDING_avx2)
    return (lanes)_mm256_shuffle_epi32((__m256i)products, 0xB1);
#else
    return products >> 32;
#endif
}

/* In memory: first[0], second[0], first[1], second[1], ... */
static inline lanes interleave(lanes first, lanes second)
{
#if defined(QN_BUILDING_avx512)
    return (lanes)_mm512_mask_shuffle_epi32((__m512i)first, 0xAAAA, (__m512i)second, _MM_PERM_CDAB);
#elif defined(QN_BUILDING_avx2)
    return (lanes)_mm256_blend_epi32((__m256i)first, (__m256i)high_halves(second), 0xAA);
#elif __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    return (first & UINT32_MAX) | second << 32;
#else
    return first << 32 | (second & UINT32_MAX);
#endif
}

#endif
