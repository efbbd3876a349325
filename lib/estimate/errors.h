#ifndef QN_ESTIMATE_ERRORS_H
#define QN_ESTIMATE_ERRORS_H

#include "estimate/likelihood.h"

/* Sets the four standard errors, with scale_se that of sigma. `labels` holds the group of each
 * value, in the order of the series. */
qnoise_status qn_standard_errors(const qn_fit_data *data, const qn_candidate *best,
                                 const uint32_t *labels, qnoise_fit_result *result);

#endif
