/* What a channel and a sweep say about gains that move and paths that fade, as their member
 * `fading`.
 *
 * With no paths, a Doppler frequency moves the random part of the multiplicative gain. With paths,
 * that gain becomes the response
 *
 *     mult_mean (at the first path's delay) + mult_scale sum_p sqrt(power_p) X_p[n] (at delay_p)
 *
 * where the powers add up to 1, and each X_p is a complex coupled Gaussian of shape mult_kappa and
 * scale 1. If mult_scale is 0, the paths have the scale mult_mean, and there is no fixed part. */
#ifndef QNOISE_FADING_H
#define QNOISE_FADING_H

#include <qnoise/status.h>

#define QNOISE_MAX_PATHS 64
#define QNOISE_MAX_PATH_DELAY 1e6 /* samples */

typedef enum {
    QNOISE_DOPPLER_CLARKE = 0,   /* correlation J0(2 pi doppler k) */
    QNOISE_DOPPLER_GAUSSIAN = 1, /* `doppler` is the spread: twice the spectrum's deviation */
    QNOISE_DOPPLER_FLAT = 2,     /* from -doppler to doppler */
} qnoise_doppler_spectrum;

/* A real that is not given is NaN. Hz and ns need the sample_rate of the member `noise`. */
typedef struct {
    /* At most one. 0 keeps one draw for ever, as do paths with neither this nor a hold. */
    double doppler; /* cycles a sample */
    double doppler_hz;
    qnoise_doppler_spectrum doppler_spectrum;

    /* At most one of the profile and the two lists of delays. */
    const char *profile;    /* such as "eva", "tdl-c" or "hf-mid-moderate"; or "none" */
    double delay_spread_ns; /* of a TDL profile */
    double path_delays[QNOISE_MAX_PATHS]; /* samples */
    size_t path_delay_count;
    double path_delays_ns[QNOISE_MAX_PATHS];
    size_t path_delay_ns_count;
    double path_db[QNOISE_MAX_PATHS]; /* relative powers; equal if there are none */
    size_t path_db_count;
} qnoise_fading_config;

#endif
