/* The `iterative` receiver for OFDM. Impulses are sparse in time and symbols are discrete in
 * frequency, so it estimates each in turn from the other, by expectation propagation. */
#ifndef QNOISE_OFDM_RECEIVER_H
#define QNOISE_OFDM_RECEIVER_H

#include <qnoise/receiver.h>

#define QNOISE_ITERATIVE_MAX_SIZE 1048576

typedef enum {
    QNOISE_CARRIER_UNUSED = 0,
    QNOISE_CARRIER_DATA = 1,
    QNOISE_CARRIER_PILOT = 2,
} qnoise_carrier;

typedef struct {
    size_t struct_size; /* set by qnoise_iterative_defaults() */

    /* The constellation, as in qnoise_demapper_config. */
    const char *mod;
    const qnoise_cf32 *points;
    size_t point_count;

    uint64_t size;           /* of the transform */
    const uint8_t *carriers; /* a qnoise_carrier for each, in FFT order; NULL for all data */
    uint64_t rounds;         /* at most; 0 (default) suits the constellation */

    /* The noise in one time sample, as in qnoise_demapper_config. */
    double kappa;
    double scale;
    qnoise_iq iq;
    qnoise_law_config law;
} qnoise_iterative_config;

QNOISE_API const qnoise_table *qnoise_iterative_table(void);
QNOISE_API void qnoise_iterative_config_init(qnoise_iterative_config *config, size_t struct_size);

static inline qnoise_iterative_config qnoise_iterative_defaults(void)
{
    qnoise_iterative_config config;
    qnoise_iterative_config_init(&config, sizeof config);
    return config;
}

/* For one thread at a time. */
typedef struct qnoise_iterative qnoise_iterative;

/* It keeps no pointer of `config`. */
QNOISE_API qnoise_status qnoise_iterative_create(const qnoise_iterative_config *config,
                                                 qnoise_iterative **receiver);

/* NULL is allowed. */
QNOISE_API void qnoise_iterative_destroy(qnoise_iterative *receiver);

/* Receives one OFDM symbol, without its prefix. Every array has `size` elements.
 *
 * Carrier k of the unitary transform of `samples` is taken to be response[k] times a point, plus
 * noise; for a pilot it is response[k] itself. `response` may be NULL for 1, and `carriers` NULL
 * for the config's. `values` gets the same, but in noise that is weaker and nearly Gaussian, with
 * the power *variance. In Gaussian noise that is the plain transform.
 *
 * Results are finite. A sample that is not finite is taken as lost, and such a response as 0. */
QNOISE_API void qnoise_iterative_run(qnoise_iterative *receiver, const qnoise_cf32 *samples,
                                     const qnoise_cf32 *response, const uint8_t *carriers,
                                     qnoise_cf32 *values, float *variance);

#endif
