/* Collects samples for a fit, in bounded memory. */
#include "base/error.h"
#include "base/sizes.h"
#include "base/versioned.h"
#include "estimate/series.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Whole stretches are kept or dropped, so that bursts and silence still show. */
enum { STRETCH_VALUES = 8192 };

struct qnoise_fitter {
    size_t width;
    double *kept;
    size_t kept_count;
    size_t capacity;
    uint64_t seen;   /* values */
    uint64_t stride; /* one stretch in this many is kept */
};

qnoise_status qnoise_fitter_create(bool is_complex, qnoise_fitter **fitter)
{
    *fitter = malloc(sizeof **fitter);
    if (!*fitter) {
        return QN_OUT_OF_MEMORY();
    }
    **fitter = (qnoise_fitter){.width = is_complex ? 2 : 1, .stride = 1};
    return QNOISE_OK;
}

void qnoise_fitter_destroy(qnoise_fitter *fitter)
{
    if (fitter) {
        free(fitter->kept);
        free(fitter);
    }
}

static qnoise_status reserve(qnoise_fitter *fitter, size_t more)
{
    size_t capacity = fitter->capacity ? fitter->capacity : STRETCH_VALUES;
    while (capacity < QNOISE_FIT_MAX_VALUES && capacity - fitter->kept_count < more) {
        capacity *= 2;
    }
    if (capacity > fitter->capacity) {
        double *grown = realloc(fitter->kept, capacity * sizeof *grown);
        if (!grown) {
            return QN_OUT_OF_MEMORY();
        }
        fitter->kept = grown;
        fitter->capacity = capacity;
    }
    return QNOISE_OK;
}

static void drop_every_other_stretch(qnoise_fitter *fitter)
{
    fitter->kept_count /= 2;
    fitter->stride *= 2;
    for (size_t at = STRETCH_VALUES; at < fitter->kept_count; at += STRETCH_VALUES) {
        memcpy(fitter->kept + at, fitter->kept + 2 * at, STRETCH_VALUES * sizeof(double));
    }
}

static inline double value_at(const void *values, bool is_f32, size_t i)
{
    return is_f32 ? ((const float *)values)[i] : ((const double *)values)[i];
}

static qnoise_status add(qnoise_fitter *fitter, const void *values, bool is_f32, size_t samples)
{
    const size_t count = samples * fitter->width;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(value_at(values, is_f32, i))) {
            return QN_FAIL(QNOISE_ERROR_DATA,
                           "a fit needs finite samples, but sample %" PRIu64 " (from 0) is %s",
                           (fitter->seen + i) / fitter->width,
                           QN_REAL(value_at(values, is_f32, i)));
        }
    }
    QN_TRY(reserve(fitter, count));
    for (size_t at = 0; at < count;) {
        const size_t room = STRETCH_VALUES - (size_t)(fitter->seen % STRETCH_VALUES);
        const size_t piece = qn_at_most(count - at, room);
        if (fitter->seen / STRETCH_VALUES % fitter->stride == 0) {
            if (fitter->kept_count == QNOISE_FIT_MAX_VALUES) {
                drop_every_other_stretch(fitter);
            }
            for (size_t i = 0; i < piece; i++) {
                fitter->kept[fitter->kept_count + i] = value_at(values, is_f32, at + i);
            }
            fitter->kept_count += piece;
        }
        fitter->seen += piece;
        at += piece;
    }
    return QNOISE_OK;
}

qnoise_status qnoise_fitter_add_f32(qnoise_fitter *fitter, const float *values, size_t count)
{
    return add(fitter, values, true, count);
}

qnoise_status qnoise_fitter_add_f64(qnoise_fitter *fitter, const double *values, size_t count)
{
    return add(fitter, values, false, count);
}

qnoise_status qnoise_fitter_finish(qnoise_fitter *fitter, qnoise_fit_result *result)
{
    qn_series series = {fitter->kept, fitter->kept_count / fitter->width, fitter->width};
    qnoise_fit_result found = qnoise_fit_result_empty();
    found.n = fitter->seen / fitter->width;
    found.warnings = fitter->stride > 1 ? QNOISE_FIT_THINNED : 0;
    fitter->kept_count = 0;
    fitter->seen = 0;
    fitter->stride = 1;

    if (!result || result->struct_size <= sizeof result->struct_size ||
        result->struct_size > sizeof found) {
        return QN_REFUSE("the result must come from qnoise_fit_result_empty() of this release or "
                         "an earlier one");
    }
    QN_TRY(qn_fit_series(&series, &found));
    qn_versioned_export(result, result->struct_size, &found, sizeof found);
    return QNOISE_OK;
}

static qnoise_status fit_array(const void *values, bool is_f32, size_t width, size_t count,
                               qnoise_fit_result *result)
{
    qnoise_fitter fitter = {.width = width, .stride = 1};
    qnoise_status status = add(&fitter, values, is_f32, count);
    if (status == QNOISE_OK) {
        status = qnoise_fitter_finish(&fitter, result);
    }
    free(fitter.kept);
    return status;
}

qnoise_status qnoise_fit_f32(const float *samples, size_t count, qnoise_fit_result *result)
{
    return fit_array(samples, true, 1, count, result);
}

qnoise_status qnoise_fit_f64(const double *samples, size_t count, qnoise_fit_result *result)
{
    return fit_array(samples, false, 1, count, result);
}

qnoise_status qnoise_fit_cf32(const qnoise_cf32 *samples, size_t count, qnoise_fit_result *result)
{
    return fit_array(samples, true, 2, count, result);
}

qnoise_status qnoise_fit_cf64(const qnoise_cf64 *samples, size_t count, qnoise_fit_result *result)
{
    return fit_array(samples, false, 2, count, result);
}
