/* The fluctuating scale 1 / sqrt(W), W ~ Gamma(shape, mean 1), of bursts and vectors. */
#ifndef QN_NOISE_GAINS_H
#define QN_NOISE_GAINS_H

#include "noise/transform.h"

/* The gains of QN_TILE successive bursts. Keeping them makes short calls cheap. */
typedef struct {
    alignas(64) double mantissas[QN_TILE];
    alignas(64) double exponents[QN_TILE];
    alignas(64) float f32[QN_TILE];
    double largest_exponent;
    uint64_t first_burst;
    double shape; /* 0 while nothing is kept */
} qn_gains;

/* Makes `gains` hold burst number `burst` of the sequence, and returns its place there. */
size_t qn_gains_load(qn_gains *gains, qn_isa isa, qn_sequence sequence, double shape,
                     uint64_t burst);

#endif
