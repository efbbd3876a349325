/* Sine and cosine with the same bytes on every CPU, for designing filters and transforms. */
#ifndef QN_DSP_PHASOR_H
#define QN_DSP_PHASOR_H

typedef struct {
    double re, im;
} qn_phasor;

/* exp(2 pi j turns), to 3e-16, and exact at each quarter turn. */
qn_phasor qn_phasor_at(double turns);

#endif
