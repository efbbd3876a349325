/* The density in d dimensions, which is proportional to (1 + kappa r^2)^(-(1/kappa + d)/2) with
 * r^2 = (x - loc)^T scale_matrix^-1 (x - loc). It is the law of a vector source. */
#ifndef QNOISE_VECTOR_DENSITY_H
#define QNOISE_VECTOR_DENSITY_H

#include <qnoise/law.h>

/* Writes ln of the density at each of `count` points of `dim` values, one point after another.
 * The first four arguments are as in qnoise_source_config. A point that holds a NaN gives NaN. */
QNOISE_API qnoise_status qnoise_vector_logpdf(double kappa, size_t dim, const double *loc_vector,
                                              const double *scale_matrix, const double *points,
                                              double *out, size_t count);

/* The same for any law, whose level the components share. */
QNOISE_API qnoise_status qnoise_law_vector_logpdf(const qnoise_law_config *law, double kappa,
                                                  size_t dim, const double *loc_vector,
                                                  const double *scale_matrix, const double *points,
                                                  double *out, size_t count);

#endif
