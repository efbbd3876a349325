/* The OFDM waveform's state, and its steps, which the iterative receiver also takes. */
#ifndef QN_LINK_OFDM_MODEM_H
#define QN_LINK_OFDM_MODEM_H

#include "link/ofdm/limiter.h"
#include "link/ofdm/pilots.h"
#include "link/ofdm/weights.h"
#include "link/stages.h"

/* Data carriers in neighbouring bins. */
typedef struct {
    size_t bin, count;
} qn_bin_run;

typedef struct {
    const qn_point *point;
    qn_ofdm_plan plan;
    size_t symbol_count; /* in a packet */
    bool is_soft, has_gains, limits;
    bool compares;      /* see qn_modem_keep_quieter */
    bool moves;         /* the channel, as far as the receiver knows */
    double usual_noise; /* its power on a carrier, leaving out the rare impulses of heavy tails */

    const qn_plane_kernels *loops;
    qn_fft *fft;
    qn_bin_run *runs;
    size_t run_count;
    qn_pilots pilots;
    qn_weights weights;
    qn_ofdm_limiter limiter;

    /* Of the present symbol, by bins: `spectrum` is `response` times what was sent, plus noise. */
    qn_planes spectrum, response;
    double response_gain; /* a factor that `response` lacks */
    double interference;

    /* The data carriers by which the present packet's symbols are turned. What fills the end of a
     * packet is not counted, so it must not always take the same carriers. */
    size_t turn;

    qnoise_cf32 *taps, *samples, *symbols, *gains, *spare;
} qn_modem;

/* `modem` must be zeroed. Close it even if this fails. */
qnoise_status qn_modem_open(qn_modem *modem, const qn_point *point);
void qn_modem_close(qn_modem *modem);

/* From now on, a group of carriers delivers the plain transform's values if they have less noise
 * than `spectrum`. */
qnoise_status qn_modem_keep_quieter(qn_modem *modem);

qnoise_cf32 *qn_modem_send(qn_modem *modem, qnoise_cf32 *symbols, uint64_t packet);

/* Where in the packet a symbol's transform starts. */
size_t qn_modem_window(const qn_modem *modem, size_t symbol);

/* These set `spectrum`, then `response` and `interference`, and then the symbol's observation. */
void qn_modem_transform(qn_modem *modem, const qnoise_cf32 *window);
void qn_modem_find_response(qn_modem *modem, qn_medium *medium, size_t symbol);
void qn_modem_deliver(qn_modem *modem, qn_medium *medium, size_t symbol, qn_symbol_noise known);

/* The first two steps, behind a limiter that suits the symbol's power. Returns its gain. */
double qn_modem_limit(qn_modem *modem, qn_ofdm_limiter *limiter, qn_medium *medium, size_t symbol);

qn_observation qn_modem_observation(const qn_modem *modem);

#endif
