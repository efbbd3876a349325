/* Coarse samples that were later amplified and dithered, as when 8 bits are saved as 16, lie in
 * narrow teeth with nothing between. No step shows, and a law would try to fit the middle tooth. */
#ifndef QN_ESTIMATE_COMB_H
#define QN_ESTIMATE_COMB_H

#include "estimate/series.h"

/* Spreads any such teeth over the gaps between them. Returns the series' fit as it then is. */
qnoise_fit_result qn_spread_comb(const qn_series *series, const qnoise_fit_result *fit);

#endif
