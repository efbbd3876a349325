/* The shape kappa, and the two other ways to give it. */
#ifndef QNOISE_SHAPE_H
#define QNOISE_SHAPE_H

#include <qnoise/status.h>

#define QNOISE_MIN_KAPPA (-1.0)
#define QNOISE_MAX_KAPPA 1e6
#define QNOISE_MAX_DIM 4096

/* Finds kappa from at most one of kappa, the one-dimensional q, and nu = 1/kappa. NULL means
 * "not given"; if none is given, *result keeps its value. */
QNOISE_API qnoise_status qnoise_resolve_kappa(const double *kappa, const double *q,
                                              const double *nu, double *result);

/* The same, with `prefix` (such as "mult_") before each name in the error text. */
QNOISE_API qnoise_status qnoise_resolve_prefixed_kappa(const char *prefix, const double *kappa,
                                                       const double *q, const double *nu,
                                                       double *result);

#endif
