#include "dist/coupled/geometric.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_sf_psi.h>

#include <math.h>

double qn_log_geometric_power(double kappa)
{
    const double gaussian = -(M_EULER + M_LN2) / 2;
    if (fabs(kappa) < 1e-6) {
        /* From psi(b) = ln b - 1/(2b) - 1/(12 b^2), on either side of 0. */
        return gaussian + kappa / 2 + kappa * kappa / 6;
    }
    const double b = kappa > 0 ? 0.5 / kappa : 1 - 0.5 / kappa;
    return gaussian - (gsl_sf_psi(b) + log(2 * fabs(kappa))) / 2;
}
