/* A Gaussian process that drifts: a cubic B-spline on independent knots, scaled to unit variance
 * at every sample. Its correlation is 1/e at about `time` samples, and 0 from 3.4 times that. A
 * time of 1 or less gives white noise. */
#ifndef QN_NOISE_LEVEL_PART_H
#define QN_NOISE_LEVEL_PART_H

#include "noise/philox.h"

/* Adds `weight` times the samples from `position` on. Those are one tile: a power of two from 64 to
 * QN_TILE, at a multiple of itself. The sequence is as for qn_normals(). */
void qn_add_level_part(qn_isa isa, qn_sequence sequence, double time, float weight,
                       uint64_t position, size_t count, float *sum);

#endif
