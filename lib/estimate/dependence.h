#ifndef QN_ESTIMATE_DEPENDENCE_H
#define QN_ESTIMATE_DEPENDENCE_H

#include "estimate/likelihood.h"

/* Sets burst, iq and their two correlations. `labels` is as for qn_standard_errors(). */
qnoise_status qn_measure_dependence(const qn_fit_data *data, const qn_candidate *best,
                                    const uint32_t *labels, qnoise_fit_result *result);

#endif
