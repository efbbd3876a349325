/* The signal power that a coded link needs in some noise, foretold without running one.
 *
 * Each sample takes some information from a BPSK symbol on I, for a receiver that knows the coupled
 * Gaussian's fit. A decoder fails where the mean loss over its reach is high. */
#ifndef QN_ESTIMATE_TWIN_PORTRAIT_DECODER_H
#define QN_ESTIMATE_TWIN_PORTRAIT_DECODER_H

#include "estimate/wave.h"

typedef struct qn_decoder qn_decoder;

/* For waves of up to `capacity` samples that are about as loud as the recording. */
qnoise_status qn_decoder_create(const qn_wave *recording, double kappa, size_t capacity,
                                qn_decoder **decoder);
void qn_decoder_destroy(qn_decoder *decoder); /* NULL is allowed */

void qn_decoder_hear(qn_decoder *decoder, const qn_wave *wave);

/* Finds the error rates in the wave last heard. `reach` is a multiple of 32 samples. */
void qn_decoder_decode(qn_decoder *decoder, size_t reach);

/* ln of the signal power needed, as a mean over the error rates between two: high > low. */
double qn_decoder_need(const qn_decoder *decoder, double high, double low);

#endif
