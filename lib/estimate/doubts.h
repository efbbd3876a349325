#ifndef QN_ESTIMATE_DOUBTS_H
#define QN_ESTIMATE_DOUBTS_H

#include "estimate/likelihood.h"

/* Adds the warnings and n_clipped to a result that is otherwise complete. */
void qn_raise_doubts(const qn_fit_data *data, const qn_candidate *best, qnoise_fit_result *result);

#endif
