#ifndef QN_ESTIMATE_LAWS_TAIL_CHECK_H
#define QN_ESTIMATE_LAWS_TAIL_CHECK_H

#include <qnoise/law_fit.h>

#include "dist/dist.h"
#include "estimate/series.h"

/* All take the finished fit of the series, for its location, step and clipping. */

/* `scale` is the law's, as in qnoise_fit_result. */
qnoise_tail_check qn_check_tail(const qn_series *series, const qnoise_fit_result *fit,
                                const qn_dist *dist, double scale);

/* Whether the law is off, by chance or not, at levels that values pass often enough to set a
 * usual error rate. */
bool qn_link_would_notice(const qn_series *series, const qnoise_fit_result *fit,
                          const qn_dist *dist, double scale);

/* How many values tell as much about the law as one independent value: 1 or more. */
double qn_clustering(const qn_series *series, const qnoise_fit_result *fit);

#endif
