#ifndef QN_ESTIMATE_FITTER_H
#define QN_ESTIMATE_FITTER_H

#include "estimate/series.h"

typedef struct {
    qn_series series; /* without its silence; valid until the fitter is next used */
    qnoise_fit_result fit;
    size_t stretch; /* samples between the places where a thinned series may have been joined */
} qn_fitted;

/* Fits the coupled Gaussian to what was added, and empties the fitter even if that fails. */
qnoise_status qn_fitter_conclude(qnoise_fitter *fitter, qn_fitted *fitted);

/* Refuses a series that is too short for a model to be fitted to it, or matched with it. */
qnoise_status qn_check_model_length(const qn_series *series);

#endif
