/* The K law of radar clutter: V is gamma, of mean 1. */
#include "dist/laws/kind.h"

#include <math.h>

static void prepare(qn_dist *dist)
{
    const double shape = dist->config.k_shape;
    dist->gamma = qn_gamma_make(shape);
    dist->spread = fmin(1 / sqrt(shape), 1);
    dist->mean_level = 1;
    dist->mean_log_level = qn_log_gamma_mean(shape);
}

static qn_tails tails(const qn_dist *dist, double log_level)
{
    return qn_log_gamma_tails(&dist->gamma, log_level);
}

static double log_density(const qn_dist *dist, double log_level)
{
    return qn_log_gamma_density(&dist->gamma, log_level);
}

static double log_moment(const qn_dist *dist, double order)
{
    const double shape = dist->gamma.shape;
    return shape + order > 0 ? qn_log_gamma_ratio(shape, order) : INFINITY;
}

const qn_law_kind qn_k_kind = {
    .prepare = prepare, .tails = tails, .log_density = log_density, .log_moment = log_moment};
