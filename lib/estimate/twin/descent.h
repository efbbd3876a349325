/* Levenberg and Marquardt's method on a sketch's misses. GSL's own would raise its error handler,
 * and could not use slopes that are only roughly right. */
#ifndef QN_ESTIMATE_TWIN_DESCENT_H
#define QN_ESTIMATE_TWIN_DESCENT_H

#include "estimate/twin/likeness.h"

/* Improves `sketch` in at most `steps` steps. Where the recording says little, its numbers stay
 * near those of `anchor`. `cost` gets the cost of what is left, with that of straying. */
qnoise_status qn_descend(qn_likeness *likeness, const qn_sketch *anchor, size_t steps,
                         qn_sketch *sketch, double *cost);

#endif
