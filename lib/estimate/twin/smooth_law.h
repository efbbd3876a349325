/* A level that jumps between a mixture's few values would splatter coloured noise over the whole
 * band. Many close values give nearly the same law, and a level that glides. */
#ifndef QN_ESTIMATE_TWIN_SMOOTH_LAW_H
#define QN_ESTIMATE_TWIN_SMOOTH_LAW_H

#include "estimate/series.h"

/* Fits `mixture` again, with the most Gaussians that a law may have. `fit` is the series' own. */
qnoise_status qn_smooth_mixture(const qn_series *series, const qnoise_fit_result *fit,
                                qnoise_law_fit *mixture);

#endif
