/* Least squares from sums of products. */
#ifndef QN_RECEIVER_TRACKING_REGRESSION_H
#define QN_RECEIVER_TRACKING_REGRESSION_H

#include "receiver/tracking/habits.h"

enum { QN_MAX_TERMS = 2 * (QN_MAX_ORDER + 1) };

/* sums[i][j], for j >= i, is the weighted sum of term i times term j. */
typedef struct {
    double sums[QN_MAX_TERMS][QN_MAX_TERMS];
} qn_products;

/* Predicts term `target` from the `count` terms in `chosen`, and returns the sum of squares that
 * is left. A term that adds nothing to those before it gets the coefficient 0. */
double qn_regress(const qn_products *products, size_t target, const size_t *chosen, size_t count,
                  double *coefficients);

#endif
