/* A demapper's life and settings. kernels/llr.c computes its LLRs. */
#include "base/config.h"
#include "base/error.h"
#include "base/versioned.h"
#include "receiver/llr.h"

#include <qnoise/info.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct qnoise_demapper {
    qnoise_demapper_config config;
    size_t bits;
    bool real_points;
    char mod[32];
    qnoise_cf32 points[QNOISE_MAX_POINTS];
};

static qnoise_status take_named_points(qnoise_demapper *demapper, size_t *count)
{
    const char *mod = demapper->config.mod;
    bool differential = false;
    QN_TRY(qnoise_constellation(mod, demapper->points, count, &differential));
    if (differential) {
        return QN_REFUSE("%s is differential: give its constellation as points, and each sample's "
                         "predecessor as its gain",
                         mod);
    }
    return QNOISE_OK;
}

static qnoise_status take_given_points(qnoise_demapper *demapper, size_t *count)
{
    *count = demapper->config.point_count;
    if (*count < 2 || *count > QNOISE_MAX_POINTS || (*count & (*count - 1)) != 0) {
        return QN_REFUSE("the number of points must be a power of 2 from 2 to %d, not %zu",
                         QNOISE_MAX_POINTS, *count);
    }
    for (size_t i = 0; i < *count; i++) {
        demapper->points[i] = demapper->config.points[i];
        if (!isfinite(crealf(demapper->points[i])) || !isfinite(cimagf(demapper->points[i]))) {
            return QN_REFUSE("points[%zu] must be finite", i);
        }
    }
    return QNOISE_OK;
}

static qnoise_status take_points(qnoise_demapper *demapper)
{
    size_t count = 0;
    QN_TRY(demapper->config.points ? take_given_points(demapper, &count)
                                   : take_named_points(demapper, &count));
    while (count >> demapper->bits > 1) {
        demapper->bits++;
    }
    /* liquid's psk2 has a rounding error for an imaginary part. */
    demapper->real_points = true;
    for (size_t i = 0; i < count; i++) {
        const qnoise_cf32 point = demapper->points[i];
        demapper->real_points &= fabsf(cimagf(point)) <= 1e-6F * fabsf(crealf(point));
    }
    return QNOISE_OK;
}

qnoise_status qnoise_demapper_configure(qnoise_demapper *demapper,
                                        const qnoise_demapper_config *config)
{
    qnoise_demapper wanted = {0};
    QN_TRY(qn_config_import(qnoise_demapper_table(), &wanted.config, config));
    QN_TRY(take_points(&wanted));
    if (wanted.config.mod) {
        snprintf(wanted.mod, sizeof wanted.mod, "%s", wanted.config.mod);
        wanted.config.mod = demapper->mod;
    }
    if (wanted.config.points) {
        wanted.config.points = demapper->points;
    }
    *demapper = wanted;
    return QNOISE_OK;
}

qnoise_status qnoise_demapper_create(const qnoise_demapper_config *config,
                                     qnoise_demapper **demapper)
{
    *demapper = NULL;
    const char *isa_name = NULL;
    QN_TRY(qnoise_isa_in_use(&isa_name));
    qnoise_demapper *made = malloc(sizeof *made);
    if (!made) {
        return QN_OUT_OF_MEMORY();
    }
    const qnoise_status status = qnoise_demapper_configure(made, config);
    if (status != QNOISE_OK) {
        free(made);
        return status;
    }
    *demapper = made;
    return QNOISE_OK;
}

void qnoise_demapper_destroy(qnoise_demapper *demapper)
{
    free(demapper);
}

void qnoise_demapper_get_config(const qnoise_demapper *demapper, qnoise_demapper_config *config)
{
    qn_versioned_export(config, config->struct_size, &demapper->config, sizeof demapper->config);
}

size_t qnoise_demapper_bits_per_symbol(const qnoise_demapper *demapper)
{
    return demapper->bits;
}

static void demap(const qnoise_demapper *demapper, size_t width, const float *in, const float *gain,
                  float *llr, size_t count)
{
    const qnoise_demapper_config *config = &demapper->config;
    /* Below this, kappa would underflow in the kernel, and changes no float anyway. */
    const bool coupled = config->method == QNOISE_LLR_EXACT && fabs(config->kappa) > 1e-200;
    const double inverse_sigma = (width == 2 ? M_SQRT2 : 1) / config->scale;
    const double rho = width == 2 && config->method != QNOISE_LLR_HARD ? config->rho : 0;
    const qn_llr_model model = {
        .points = (const float *)demapper->points,
        .bits = demapper->bits,
        .width = width,
        .hard = config->method == QNOISE_LLR_HARD,
        .independent = width == 2 && config->iq == QNOISE_IQ_INDEPENDENT,
        .kappa = coupled ? config->kappa : 0,
        .inverse_sigma = inverse_sigma,
        .inverse_rest = inverse_sigma / sqrt((1 - rho) * (1 + rho)),
        .rho = rho,
    };
    qn_llr_for(qn_isa_in_use())->demap(&model, in, gain, llr, count);
}

void qnoise_demapper_llr_cf32(const qnoise_demapper *demapper, const qnoise_cf32 *in,
                              const qnoise_cf32 *gain, float *llr, size_t count)
{
    demap(demapper, 2, (const float *)in, (const float *)gain, llr, count);
}

qnoise_status qnoise_demapper_llr_f32(const qnoise_demapper *demapper, const float *in,
                                      const float *gain, float *llr, size_t count)
{
    if (!demapper->real_points) {
        return QN_REFUSE("real samples need a real constellation, such as bpsk, ook or ask4");
    }
    demap(demapper, 1, in, gain, llr, count);
    return QNOISE_OK;
}

void qnoise_llr_to_soft_bits(const float *llr, float factor, uint8_t *soft, size_t count)
{
    qn_llr_for(qn_isa_in_use())->quantise(llr, factor, soft, count);
}
