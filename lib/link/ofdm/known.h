/* The channel as a receiver that is told knows it: each bin's mean gain over one transform. */
#ifndef QN_LINK_OFDM_KNOWN_H
#define QN_LINK_OFDM_KNOWN_H

#include "dsp/fft.h"
#include "dsp/planes.h"
#include "link/ofdm/plan.h"

/* The gains that never change: the taps times mult_mean, or with no csi only that mean. */
void qn_fixed_response(const qnoise_ber_config *config, const qn_ofdm_plan *plan, qn_fft *fft,
                       qn_planes response);

/* Whether the response is to be found again for each symbol, by the function below. */
bool qn_response_moves(const qnoise_ber_config *config, const qn_ofdm_plan *plan);

/* For the transform that starts at this sample of the packet. `taps` has room for the span. Returns
 * the power that the gain's motion spreads to other carriers. */
double qn_moving_response(qn_medium *medium, const qn_ofdm_plan *plan, qn_fft *fft, size_t start,
                          qnoise_cf32 *taps, qn_planes response);

#endif
