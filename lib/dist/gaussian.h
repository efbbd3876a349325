#ifndef QN_DIST_GAUSSIAN_H
#define QN_DIST_GAUSSIAN_H

#include <math.h>

/* ln P(G > z), from z^2. Faster than qn_normal_log_sf, but not the same on every CPU. */
static inline double qn_gaussian_log_tail(double square)
{
    if (square < 1400) {
        return log(erfc(sqrt(square / 2)) / 2);
    }
    const double s = 1 / square;
    return log1p(-s * (1 - 3 * s * (1 - 5 * s * (1 - 7 * s * (1 - 9 * s))))) -
           (square + log(2 * M_PI * square)) / 2;
}

#endif
