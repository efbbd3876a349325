/* A slow part of the level whose loud and quiet stretches come evenly, so that a run as long as a
 * recording has about the recording's share of each. Every sample is still exactly a unit Gaussian.
 *
 * It passes between knots 1.25 `time` apart. The even knots are one stratified sequence and the
 * odd ones another: any aligned 2^m of them, up to 4096, have one in each of 2^m equally likely
 * ranges. The two are independent, so their blend is Gaussian. */
#ifndef QN_NOISE_LEVEL_EVEN_PART_H
#define QN_NOISE_LEVEL_EVEN_PART_H

#include "noise/philox.h"

/* Faster parts average out by themselves. */
#define QN_LEAST_EVEN_TIME 256

/* The last even and the last odd knot that were made; it starts zeroed. */
typedef struct {
    qn_sequence sequence;
    uint64_t index;
    float value;
} qn_kept_knots[2];

/* As qn_add_level_part(). */
void qn_add_even_part(qn_isa isa, qn_sequence sequence, double time, float weight,
                      uint64_t position, size_t count, qn_kept_knots kept, float *sum);

#endif
