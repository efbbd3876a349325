/* From samples to a model. */
#ifndef QN_ESTIMATE_TWIN_FIT_H
#define QN_ESTIMATE_TWIN_FIT_H

#include "estimate/fitter.h"

#include <qnoise/model.h>

/* `law` is NULL for the best. `ranking` is of what is left without the tones. */
qnoise_status qn_fit_twin(const qn_fitted *fitted, const qnoise_law *law, double sample_rate,
                          qnoise_law_ranking *ranking, qnoise_model **model);

#endif
