/* Fits of the noise in a running stream, one for each window, to keep a receiver up to date. The
 * stream is the noise alone or, given a constellation, its symbols at gain 1 with the noise. */
#ifndef QNOISE_ESTIMATOR_H
#define QNOISE_ESTIMATOR_H

#include <qnoise/fit.h>
#include <qnoise/receiver.h>

typedef struct {
    size_t struct_size; /* set by qnoise_estimator_defaults() */

    /* As in qnoise_demapper_config. With neither (default), the input is the noise alone. */
    const char *mod;
    const qnoise_cf32 *points;
    size_t point_count;

    bool real_samples;
    uint64_t length; /* samples in a window */
    uint64_t skip;   /* samples left out after each */
} qnoise_estimator_config;

QNOISE_API const qnoise_table *qnoise_estimator_table(void);
QNOISE_API void qnoise_estimator_config_init(qnoise_estimator_config *config, size_t struct_size);

static inline qnoise_estimator_config qnoise_estimator_defaults(void)
{
    qnoise_estimator_config config;
    qnoise_estimator_config_init(&config, sizeof config);
    return config;
}

typedef struct {
    /* The fit. Of noise alone it is qnoise_fit_f32()'s; from symbols, kappa is never below 0. */
    double kappa, scale;

    /* What to give a demapper. A kappa below 0 would call impossible whatever lies beyond the
     * largest noise seen, so it is replaced by the Gaussian of the same variance. */
    double safe_kappa, safe_scale;

    uint64_t warnings; /* qnoise_fit_warning bits */
} qnoise_estimate;

/* For one thread at a time. */
typedef struct qnoise_estimator qnoise_estimator;

QNOISE_API qnoise_status qnoise_estimator_create(const qnoise_estimator_config *config,
                                                 qnoise_estimator **estimator);

/* NULL is allowed. */
QNOISE_API void qnoise_estimator_destroy(qnoise_estimator *estimator);

/* For the windows that start from now on. A failure changes nothing. */
QNOISE_API qnoise_status qnoise_estimator_set_window(qnoise_estimator *estimator, uint64_t length,
                                                     uint64_t skip);

/* Takes up to `count` samples (floats, or I and Q in turn), and returns how many: it stops at the
 * end of a window, and takes none until that is finished. */
QNOISE_API size_t qnoise_estimator_add(qnoise_estimator *estimator, const float *in, size_t count);

QNOISE_API bool qnoise_estimator_is_full(const qnoise_estimator *estimator);

/* Fits what the window holds, and starts the next whether or not that succeeds. A window that is
 * constant, or has a value that is not finite, gives QNOISE_ERROR_DATA. */
QNOISE_API qnoise_status qnoise_estimator_finish(qnoise_estimator *estimator,
                                                 qnoise_estimate *estimate);

#endif
