/* White unit Gaussians in single precision, with an uncut tail. Both the cosine and the sine of
 * each Box-Muller draw are used, which is right for a Gaussian alone. */
#ifndef QN_NOISE_NORMALS_H
#define QN_NOISE_NORMALS_H

#include "noise/philox.h"

/* Values `first` and on. The sequence's part must be even, since the tail takes the next too. */
void qn_normals(qn_isa isa, qn_sequence sequence, uint64_t first, size_t count, float *out);

#endif
