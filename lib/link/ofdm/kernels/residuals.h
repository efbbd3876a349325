/* How far carriers lie from the points that may have been sent on them. */
#ifndef QN_LINK_OFDM_KERNELS_RESIDUALS_H
#define QN_LINK_OFDM_KERNELS_RESIDUALS_H

#include "base/dispatch.h"

enum { QN_MOST_WITNESSES = 256 };

/* Carriers whose noise has one variance. */
typedef struct {
    size_t count;
    double re[QN_MOST_WITNESSES], im[QN_MOST_WITNESSES];
    double gain_re[QN_MOST_WITNESSES], gain_im[QN_MOST_WITNESSES];
} qn_witnesses;

/* `points` are pairs of floats. */
typedef struct {
    /* The squared distance to the nearest point. */
    void (*nearest)(const qn_witnesses *carriers, const float *points, size_t order, double *out);

    /* Its mean over the points, by their likelihood in Gaussian noise of this variance. */
    void (*expected)(const qn_witnesses *carriers, const float *points, size_t order,
                     const double *nearest, double variance, double *out);
} qn_residual_kernels;

QN_DECLARE_KERNELS(qn_residual_kernels, qn_residuals)

#endif
