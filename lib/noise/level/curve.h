/* Tabulating a smooth function for the `curve` kernel. */
#ifndef QN_NOISE_LEVEL_CURVE_H
#define QN_NOISE_LEVEL_CURVE_H

#include "noise/level/kernels/level.h"

/* A unit Gaussian passes this with probability 1e-21. */
#define QN_FARTHEST_SCORE 9.5

enum { QN_CELLS_PER_SCORE = 32 };

typedef double qn_curve_function(const void *context, double x);

/* Cubics through each four neighbouring values, from `low` to `high`, with `density` cells a unit.
 * Free curve->cubics. */
qnoise_status qn_curve_init(qn_curve *curve, qn_curve_function *function, const void *context,
                            double low, double high, int density);

#endif
