/* GSL's solvers call a BLAS, whose rounding may depend on the CPU, and raise on a singular matrix.
 */
#include "receiver/tracking/regression.h"

#include <math.h>

static double product(const qn_products *products, size_t i, size_t j)
{
    return i < j ? products->sums[i][j] : products->sums[j][i];
}

/* Cholesky's factor of the chosen terms and then the target, whose last pivot is what is left. */
double qn_regress(const qn_products *products, size_t target, const size_t *chosen, size_t count,
                  double *coefficients)
{
    double factor[QN_MAX_TERMS][QN_MAX_TERMS];
    double inverses[QN_MAX_TERMS];
    double left = 0;
    for (size_t i = 0; i <= count; i++) {
        const size_t term = i < count ? chosen[i] : target;
        left = product(products, term, term);
        const double negligible = 1e-13 * left;
        for (size_t j = 0; j < i; j++) {
            double sum = product(products, term, chosen[j]);
            for (size_t k = 0; k < j; k++) {
                sum -= factor[i][k] * factor[j][k];
            }
            factor[i][j] = sum * inverses[j];
            left -= factor[i][j] * factor[i][j];
        }
        inverses[i] = left > negligible ? 1 / sqrt(left) : 0;
        left = fmax(left, negligible);
    }
    for (size_t i = count; i-- > 0;) {
        double sum = factor[count][i];
        for (size_t k = i + 1; k < count; k++) {
            sum -= factor[k][i] * coefficients[k];
        }
        coefficients[i] = sum * inverses[i];
    }
    return left;
}
