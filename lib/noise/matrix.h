/* A vector source's scale matrix, checked and factored. */
#ifndef QN_NOISE_MATRIX_H
#define QN_NOISE_MATRIX_H

#include <qnoise/status.h>

typedef struct {
    double *given;  /* dim x dim, as it was set */
    double *sigmas; /* the roots of its diagonal */
    /* The Cholesky factor of the correlation matrix, row after row; NULL if that is diagonal. */
    double *factor;
    float *factor_f32;
} qn_scale_matrix;

/* `matrix` must be zeroed, and needs freeing after a failure too. */
qnoise_status qn_scale_matrix_init(qn_scale_matrix *matrix, const double *values, size_t dim);
void qn_scale_matrix_free(qn_scale_matrix *matrix);

#endif
