/* The stages of the built-in link that come in several kinds:
 *
 *     code > modulation > waveform > medium > receiver (around the waveform) > detector > code
 *
 * A new kind is a file that fills one of these structs, and a row in catalogue.c. A stage's state
 * is `state_size` zeroed bytes for each worker, and is closed even if opening fails. */
#ifndef QN_LINK_STAGES_H
#define QN_LINK_STAGES_H

#include "link/medium.h"

#include <qnoise/receiver.h>

/* Each symbol of a packet is its gain times a point, plus noise of the point's `scale`. Where the
 * noise differs between symbols, each is multiplied together with its gain so as to level it. */
typedef struct {
    const qnoise_cf32 *symbols;
    const qnoise_cf32 *gains; /* NULL for the medium's mean gain */
    const float *values;      /* in place of those: the symbols' I, if only that matters */
    const float *llr;         /* or the bits' LLRs, from a receiver that gives them */
} qn_observation;

typedef struct qn_waveform {
    /* The packet for `symbols`. It refuses, with the reason, a point that it cannot carry. */
    qnoise_status (*shape)(const qn_point *point, size_t symbols, qn_packet *packet);

    size_t state_size;
    qnoise_status (*open)(void *state, const qn_point *point);
    void (*close)(void *state);

    /* Samples of mean power 1, which the medium changes in place; they may be `symbols`. */
    qnoise_cf32 *(*send)(void *state, qnoise_cf32 *symbols, uint64_t packet);

    /* It may overwrite the medium's buffers. */
    qn_observation (*receive)(void *state, qn_medium *medium);

    /* Turns the noise that a receiver assumes on samples into that on observed symbols. */
    void (*assume_noise)(const void *state, qnoise_demapper_config *noise);

    qnoise_status (*default_threshold)(const void *state, qnoise_limiter limiter,
                                       double *threshold);

    /* As qn_exact_rate, for an uncoded point. */
    double (*exact_rate)(const qn_point *point);
} qn_waveform;

typedef struct qn_receiver {
    const char *name, *summary;
    qnoise_llr_method soft_values;
    bool gives_llrs;

    /* What is worked out once for a modulation in a noise, at any level; or NULL. It may refuse. */
    qnoise_status (*study)(const qn_point *point, void **study);
    void (*forget)(void *study);

    /* The rest is zero for a receiver that takes what the waveform gives. `waveform` is the state
     * of the point's waveform, and outlives the receiver's. Opening may refuse the point. */
    size_t state_size;
    qnoise_status (*open)(void *state, const qn_point *point, void *waveform);
    void (*close)(void *state);
    qn_observation (*receive)(void *state, qn_medium *medium);
} qn_receiver;

extern const qn_waveform qn_single_carrier, qn_ofdm;
extern const qn_receiver qn_clipping_receiver, qn_blanking_receiver, qn_tracking_receiver,
    qn_iterative_receiver;

#endif
