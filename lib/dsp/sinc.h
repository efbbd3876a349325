/* The low-pass kernel for delays and resampling, with the same bytes on every CPU. */
#ifndef QN_DSP_SINC_H
#define QN_DSP_SINC_H

#include <stddef.h>

/* A sinc in a Kaiser window. */
typedef struct {
    double cutoff; /* cycles a sample */
    double reach;  /* samples from the centre to where the window ends */
    double beta;
} qn_sinc;

/* taps[k] is the kernel at time first + k, scaled so that the taps add up to 1. */
void qn_sinc_taps(const qn_sinc *kernel, double first, float *taps, size_t count);

#endif
