/* Range checks on kappa, and its q. */
#ifndef QN_DIST_SHAPE_H
#define QN_DIST_SHAPE_H

#include <qnoise/shape.h>

qnoise_status qn_check_kappa(const char *name, double kappa);

/* Above two dimensions, kappa must also be at least -1/dim. */
qnoise_status qn_check_kappa_for_dim(double kappa, size_t dim);

static inline double qn_q_of(double kappa, double dim)
{
    return 1 + 2 * kappa / (1 + dim * kappa);
}

#endif
