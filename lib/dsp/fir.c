#include "dsp/fir.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "dsp/fft.h"
#include "dsp/planes.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_SIZE = 256 };

/* A real filter takes two stretches of input at once, as the two parts of a complex one. */
struct qn_fir {
    size_t width, size;
    size_t overlap; /* tap_count - 1 */
    size_t step;    /* outputs of one part of a transform */
    qn_fft *fft;
    qn_planes response, spectrum;

    bool has_block;
    uint64_t first; /* the position of the block that is kept */
    float *inputs, *outputs;
};

size_t qn_fir_block(const qn_fir *fir)
{
    return fir->width == 1 ? 2 * fir->step : fir->step;
}

static qnoise_status prepare(qn_fir *fir, const float *taps, size_t tap_count)
{
    fir->overlap = tap_count - 1;
    fir->size = LEAST_SIZE;
    while (fir->size < 3 * fir->overlap) {
        fir->size *= 2;
    }
    fir->step = fir->size - fir->overlap;
    const size_t block = qn_fir_block(fir);
    fir->response = qn_planes_allocate(fir->size);
    fir->spectrum = qn_planes_allocate(fir->size);
    fir->inputs = qn_allocate_aligned((block + fir->overlap) * fir->width, sizeof(float));
    fir->outputs = qn_allocate_aligned(block * fir->width, sizeof(float));
    if (!fir->response.re || !fir->spectrum.re || !fir->inputs || !fir->outputs) {
        return QN_OUT_OF_MEMORY();
    }
    QN_TRY(qn_fft_create(fir->size, 1, &fir->fft));
    for (size_t k = 0; k < tap_count; k++) {
        fir->response.re[k] = taps[k * fir->width] / (float)fir->size;
        fir->response.im[k] = fir->width == 2 ? taps[2 * k + 1] / (float)fir->size : 0;
    }
    qn_fft_forward(fir->fft, fir->response.re, fir->response.im);
    return QNOISE_OK;
}

qnoise_status qn_fir_create(const float *taps, size_t tap_count, size_t width, qn_fir **fir)
{
    QN_TRY(qn_check_count("the length of a filter", tap_count, 1, QN_FIR_MOST_TAPS));
    qn_fir *made = calloc(1, sizeof *made);
    if (!made) {
        return QN_OUT_OF_MEMORY();
    }
    made->width = width;
    const qnoise_status status = prepare(made, taps, tap_count);
    if (status != QNOISE_OK) {
        qn_fir_destroy(made);
        return status;
    }
    *fir = made;
    return QNOISE_OK;
}

void qn_fir_destroy(qn_fir *fir)
{
    if (fir) {
        qn_fft_destroy(fir->fft);
        free(fir->response.re);
        free(fir->spectrum.re);
        free(fir->inputs);
        free(fir->outputs);
        free(fir);
    }
}

void qn_fir_run_block(qn_fir *fir, const float *in, float *out)
{
    const qn_plane_kernels *loops = qn_plane_loops();
    const qn_planes spectrum = fir->spectrum;
    if (fir->width == 1) {
        memcpy(spectrum.re, in, fir->size * sizeof *in);
        memcpy(spectrum.im, in + fir->step, fir->size * sizeof *in);
    } else {
        loops->split(in, spectrum, fir->size);
    }
    qn_fft_forward(fir->fft, spectrum.re, spectrum.im);
    loops->multiply(spectrum, fir->response, spectrum, fir->size);
    qn_fft_inverse(fir->fft, spectrum.re, spectrum.im);
    const qn_planes valid = qn_planes_from(spectrum, fir->overlap);
    if (fir->width == 1) {
        qn_planes_copy((qn_planes){out, out + fir->step}, valid, fir->step);
    } else {
        loops->join(valid, out, fir->step);
    }
}

static void make_block(qn_fir *fir, qn_fir_input *input, void *context, uint64_t first)
{
    const size_t block = qn_fir_block(fir);
    const size_t kept = fir->has_block && first == fir->first + block ? fir->overlap : 0;
    memcpy(fir->inputs, fir->inputs + block * fir->width, kept * fir->width * sizeof(float));
    input(context, first + kept, fir->inputs + kept * fir->width, block + fir->overlap - kept);
    qn_fir_run_block(fir, fir->inputs, fir->outputs);
    fir->first = first;
    fir->has_block = true;
}

void qn_fir_read(qn_fir *fir, qn_fir_input *input, void *context, uint64_t position, float *out,
                 size_t count)
{
    const size_t block = qn_fir_block(fir);
    while (count > 0) {
        const size_t offset = position % block;
        if (!fir->has_block || fir->first != position - offset) {
            make_block(fir, input, context, position - offset);
        }
        const size_t left = qn_at_most(UINT64_MAX - position, block - offset - 1) + 1;
        const size_t part = qn_at_most(count, left);
        memcpy(out, fir->outputs + offset * fir->width, part * fir->width * sizeof *out);
        out += part * fir->width;
        position += part;
        count -= part;
    }
}

void qn_fir_forget(qn_fir *fir)
{
    fir->has_block = false;
}
