#ifndef QN_ESTIMATE_LAWS_RANKING_H
#define QN_ESTIMATE_LAWS_RANKING_H

#include <qnoise/law_fit.h>

#include "estimate/series.h"

/* Fits one law, or ranks all if `only` is NULL. `coupled` is the finished fit of the same series,
 * from which silence has been dropped. */
qnoise_status qn_rank_laws(const qn_series *series, const qnoise_fit_result *coupled,
                           const qnoise_law *only, qnoise_law_ranking *ranking);

#endif
