/* The OFDM waveform's state, and its steps, which the iterative receiver also takes. */
#ifndef QN_LINK_OFDM_MODEM_H
#define QN_LINK_OFDM_MODEM_H

#include "link/ofdm/pilots.h"
#include "link/ofdm/weights.h"
#include "link/stages.h"

/* Data carriers in neighbouring bins. */
typedef struct {
    size_t bin, count;
} qn_bin_run;

/* A limiter's gain on the signal, by quarter octaves of the signal's power about its mean. */
enum { QN_LIMITER_STEPS = 24 };
typedef struct {
    bool is_used;
    qnoise_limiter kind;
    double threshold;
    double gains[2 * QN_LIMITER_STEPS + 1]; /* 0 until one is needed */
} qn_limiter_gains;

typedef struct {
    const qn_point *point;
    qn_ofdm_plan plan;
    size_t symbol_count; /* in a packet */
    bool is_soft, has_gains, moves;
    double usual_noise; /* its power on a carrier, leaving out the rare impulses of heavy tails */

    const qn_plane_kernels *loops;
    qn_fft *fft;
    qn_bin_run *runs;
    size_t run_count;
    qn_pilots pilots;
    qn_weights weights;
    qn_limiter_gains limiter;

    /* Of the present symbol, by bins: `spectrum` is `response` times what was sent, plus noise. */
    qn_planes spectrum, response;
    double interference;

    qnoise_cf32 *taps, *samples, *symbols, *gains;
} qn_modem;

/* `modem` must be zeroed. Close it even if this fails. */
qnoise_status qn_modem_open(qn_modem *modem, const qn_point *point);
void qn_modem_close(qn_modem *modem);

qnoise_cf32 *qn_modem_send(qn_modem *modem, const qnoise_cf32 *symbols);

/* Where in the packet a symbol's transform starts. */
size_t qn_modem_window(const qn_modem *modem, size_t symbol);

/* These set `spectrum`, then `response` and `interference`, and then the symbol's observation. */
void qn_modem_transform(qn_modem *modem, const qnoise_cf32 *window);
void qn_modem_find_response(qn_modem *modem, qn_medium *medium, size_t symbol);
void qn_modem_deliver(qn_modem *modem, qn_medium *medium, size_t symbol, qn_symbol_noise known);

qn_observation qn_modem_observation(const qn_modem *modem);

/* The best for the law, and the gain that it has on a signal of this power. */
qnoise_status qn_modem_threshold(const qn_modem *modem, qnoise_limiter kind, double *threshold);
qnoise_status qn_modem_limiter_gain(const qn_modem *modem, qnoise_limiter kind, double threshold,
                                    double power, double *gain);

#endif
