/* The VOLK kernels that are exact, and so give the same bytes on every CPU and for any call size.
 * The arrays need no alignment, and must not overlap. */
#ifndef QN_BASE_CONVERT_H
#define QN_BASE_CONVERT_H

#include <qnoise/status.h>

/* Between floats from -1 to 1 and signed integers of `size` 1 or 2 bytes. Finite floats are rounded
 * to the nearest, ties to even, and saturate. `count` must fit in 32 bits. */
void qn_floats_from_integers(const void *integers, size_t size, size_t count, float *floats);
void qn_integers_from_floats(const float *floats, size_t count, size_t size, void *integers);

/* Interleaves `count` values with zeros, as I and Q. */
void qn_pairs_from_reals(const float *reals, size_t count, float *pairs);

#endif
