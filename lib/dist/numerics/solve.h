#ifndef QN_DIST_NUMERICS_SOLVE_H
#define QN_DIST_NUMERICS_SOLVE_H

#include "dist/numerics/function.h"

/* Where a rising function reaches `target`, to the rounding of the result or of high - low. The
 * root is looked for between `low` and `high` first, then ever further out; it is infinite if
 * there is none. Unlike GSL's solvers, this takes infinite values and allocates nothing. */
double qn_solve(qn_function rising, double target, double low, double high);

#endif
