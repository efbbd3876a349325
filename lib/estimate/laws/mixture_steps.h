/* Raising the likelihood of a mixture of a given size. */
#ifndef QN_ESTIMATE_LAWS_MIXTURE_STEPS_H
#define QN_ESTIMATE_LAWS_MIXTURE_STEPS_H

#include "estimate/laws/bins.h"

enum { QN_MOST_GAUSSIANS = 12 };

typedef struct {
    double log_sigma;
    double log_weight;
} qn_part;

typedef struct {
    size_t count;
    qn_part parts[QN_MOST_GAUSSIANS];
} qn_gaussians;

double qn_gaussians_log_probability(const qn_gaussians *mixture, const qn_bin *bin);

/* Moves the mixture to a maximum near it, and returns the log-likelihood there. */
double qn_gaussians_refine(const qn_bins *bins, qn_gaussians *mixture);

#endif
