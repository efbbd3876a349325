#ifndef QN_DIST_NUMERICS_INTEGRATE_H
#define QN_DIST_NUMERICS_INTEGRATE_H

#include "dist/numerics/function.h"

#include <stddef.h>

enum { QN_MAX_CUTS = 32 };

/* ln of the integral of e^f from the lowest of `cuts` to the highest, to about 1e-13 relative. The
 * cuts, which are sorted in place, must part any two peaks. Working in logarithms keeps integrals
 * below 1e-308, and leads the refinement to a peak however narrow, which GSL's routines do not. */
double qn_log_integral(qn_function f, double *cuts, size_t count);

#endif
