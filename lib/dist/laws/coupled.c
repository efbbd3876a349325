/* The coupled Gaussian's level: 1/V is gamma, of mean 1. The noise itself has closed forms. */
#include "dist/coupled/coupled.h"
#include "dist/laws/kind.h"

#include <math.h>

static void prepare(qn_dist *dist)
{
    const double kappa = dist->kappa;
    if (fabs(kappa) < QN_NEGLIGIBLE_KAPPA) {
        qn_add_state(dist, 0, 0);
        return;
    }
    dist->mean_level = kappa < 0.5 ? 1 / (1 - 2 * kappa) : INFINITY;
    dist->bounded = kappa < 0;
    if (!dist->bounded) {
        dist->gamma = qn_gamma_make(0.5 / kappa);
        dist->spread = fmin(sqrt(2 * kappa), 1);
        dist->mean_log_level = -qn_log_gamma_mean(dist->gamma.shape);
    }
}

static qn_tails tails(const qn_dist *dist, double log_level)
{
    const qn_tails inverse = qn_log_gamma_tails(&dist->gamma, -log_level);
    return (qn_tails){inverse.log_above, inverse.log_below, inverse.log_density};
}

const qn_law_kind qn_coupled_kind = {.prepare = prepare, .tails = tails};
