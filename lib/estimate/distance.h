/* How far a law is from the samples. */
#ifndef QN_ESTIMATE_DISTANCE_H
#define QN_ESTIMATE_DISTANCE_H

#include "estimate/likelihood.h"

/* The Kolmogorov-Smirnov distance, taken at the edges of the quantiser's steps if there are any;
 * the larger of I's and Q's. */
double qn_ks_distance(const qn_fit_data *data, const qn_candidate *candidate);

/* The Gaussian with the samples' mean and variance; its likelihood is not filled in. */
qn_candidate qn_matching_gaussian(const qn_fit_data *data);

#endif
