#ifndef QN_ESTIMATE_LAWS_FREE_MIXTURE_H
#define QN_ESTIMATE_LAWS_FREE_MIXTURE_H

#include <qnoise/law_fit.h>

#include "estimate/laws/bins.h"

/* The mixture with as many Gaussians as the values justify. Sets the law, the parameter count, and
 * the scale, which is the median Gaussian's sigma in the bins' unit. */
qnoise_status qn_fit_free_mixture(const qn_bins *bins, double clustering, qnoise_law_fit *fit);

#endif
