/* The bit error rate of nearest-point decisions on a gain that the receiver knows. */
#ifndef QN_LINK_THEORY_FLAT_H
#define QN_LINK_THEORY_FLAT_H

#include "dist/dist.h"
#include "link/modulation.h"

/* mean + scale X, with X a coupled Gaussian of scale 1. A complex X needs a mean or a kappa of 0.
 */
typedef struct {
    double mean;
    double scale;
    double kappa;
    bool is_real;
} qn_flat_gain;

/* `sigma` is the noise's scale in one component. The noise must be circular, unless the points are
 * a grid and the gain is real. NaN for points that are neither a grid nor evenly on a circle. */
double qn_flat_rate(const qn_modulation *modulation, const qn_dist *noise, double sigma,
                    qn_flat_gain gain);

#endif
