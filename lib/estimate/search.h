/* The best kappa. */
#ifndef QN_ESTIMATE_SEARCH_H
#define QN_ESTIMATE_SEARCH_H

#include "estimate/likelihood.h"

/* At -1 itself the density is flat, and Newton's method has nothing to follow. */
#define QN_LOWEST_SEARCHED_KAPPA (-0.9999)

qn_candidate qn_maximise_likelihood(const qn_fit_data *data);

#endif
