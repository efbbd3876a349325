/* Whether a model's twin is like a recording. */
#ifndef QN_ESTIMATE_TWIN_MATCH_H
#define QN_ESTIMATE_TWIN_MATCH_H

#include "estimate/fitter.h"

#include <qnoise/model_fit.h>

qnoise_status qn_match_model(const qn_fitted *fitted, const qnoise_model *model,
                             qnoise_model_match *match);

#endif
