/* The log-likelihood. I and Q share kappa and sigma, and each counts through its own density, which
 * is the same whether or not they are dependent. */
#ifndef QN_ESTIMATE_LIKELIHOOD_H
#define QN_ESTIMATE_LIKELIHOOD_H

#include "dist/coupled/coupled.h"
#include "estimate/component.h"

typedef struct {
    qn_component components[QN_MAX_COMPONENTS];
    size_t width;
} qn_fit_data;

/* A log-likelihood and its derivatives, as z = (x - loc) / sigma becomes (1 + gain) z - shift. */
typedef struct {
    double value;
    double shift, gain;
    double shift_shift, shift_gain, gain_gain;
} qn_terms;

typedef struct {
    double kappa;
    double sigma;
    double locs[QN_MAX_COMPONENTS]; /* from each component's centre */
    double log_likelihood;          /* -infinity if a value is impossible */
    qn_terms terms[QN_MAX_COMPONENTS];
} qn_candidate;

/* The sum over one group of the component. */
qn_terms qn_group_terms(const qn_component *component, const qn_group *group, const qn_coupled *law,
                        double loc);

/* Fills in the log-likelihood and the terms. */
void qn_candidate_evaluate(const qn_fit_data *data, qn_candidate *candidate);

#endif
