/* The best location and sigma for a given kappa. */
#ifndef QN_ESTIMATE_PROFILE_H
#define QN_ESTIMATE_PROFILE_H

#include "estimate/likelihood.h"

/* `nearby` is the answer for another kappa, or NULL. */
qn_candidate qn_profile(const qn_fit_data *data, double kappa, const qn_candidate *nearby);

/* Below this sigma the likelihood only measures how well the peak can sit on a single value. */
double qn_smallest_sigma(const qn_fit_data *data);

/* A change of each z to (1 + gain) z - shift, or the log-likelihood's slope in those. */
typedef struct {
    double shifts[QN_MAX_COMPONENTS];
    double gain;
} qn_move;

/* The move that `slope` causes, given the curvature at the candidate. */
qn_move qn_newton_move(const qn_fit_data *data, const qn_candidate *at, qn_move slope);

#endif
