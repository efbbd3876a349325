#include "channel/partition.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "channel/arithmetic.h"

#include <complex.h>
#include <liquid/liquid.h>
#include <stdlib.h>
#include <string.h>

struct qn_partition {
    size_t block, width;
    size_t pieces; /* of `block` taps each */
    size_t newest; /* index into the ring of input spectra */
    size_t used;   /* outputs of the present block that are gone */
    fftplan forward, backward;

    /* Arrays of 2 block values, within `memory`; the last two hold one for each piece. */
    qnoise_cf32 *time, *spectrum, *responses, *inputs;
    qnoise_cf32 memory[];
};

static void transform(qn_partition *partition, qnoise_cf32 *spectra, size_t index)
{
    const size_t size = 2 * partition->block;
    fft_execute(partition->forward);
    memcpy(spectra + index * size, partition->spectrum, size * sizeof *spectra);
}

static void transform_taps(qn_partition *partition, const qnoise_cf64 *taps, size_t tap_count)
{
    const size_t block = partition->block;
    for (size_t piece = 0; piece < partition->pieces; piece++) {
        const size_t first = (piece + 1) * block;
        for (size_t k = 0; k < 2 * block; k++) {
            const bool inside = k < block && first + k < tap_count;
            partition->time[k] = inside ? (qnoise_cf32)taps[first + k] / (float)(2 * block) : 0;
        }
        transform(partition, partition->responses, piece);
    }
}

qnoise_status qn_partition_create(const qnoise_cf64 *taps, size_t tap_count, size_t block,
                                  size_t width, qn_partition **partition)
{
    const size_t size = 2 * block;
    const size_t pieces = qn_at_most((tap_count - 1) / block, QN_PARTITION_RATIO - 1);
    qn_partition *made = calloc(1, sizeof *made + (2 + 2 * pieces) * size * sizeof(qnoise_cf32));
    if (!made || !qn_has_headroom(16 * size * sizeof(qnoise_cf32))) {
        free(made);
        return QN_OUT_OF_MEMORY();
    }
    made->block = block;
    made->width = width;
    made->pieces = pieces;
    made->time = made->memory;
    made->spectrum = made->time + size;
    made->responses = made->spectrum + size;
    made->inputs = made->responses + pieces * size;
    made->forward = fft_create_plan(size, made->time, made->spectrum, LIQUID_FFT_FORWARD, 0);
    made->backward = fft_create_plan(size, made->spectrum, made->time, LIQUID_FFT_BACKWARD, 0);
    transform_taps(made, taps, tap_count);
    *partition = made;
    return QNOISE_OK;
}

void qn_partition_destroy(qn_partition *partition)
{
    if (partition) {
        fft_destroy_plan(partition->forward);
        fft_destroy_plan(partition->backward);
        free(partition);
    }
}

/* Takes in the two blocks before `next`. */
static void transform_input(qn_partition *partition, const float *next)
{
    const size_t size = 2 * partition->block;
    const float *window = next - size * partition->width;
    if (partition->width == 2) {
        memcpy(partition->time, window, size * sizeof(qnoise_cf32));
    } else {
        for (size_t i = 0; i < size; i++) {
            partition->time[i] = window[i];
        }
    }
    partition->newest = (partition->newest + 1) % partition->pieces;
    transform(partition, partition->inputs, partition->newest);
}

void qn_partition_start(qn_partition *partition, const float *next)
{
    for (size_t age = partition->pieces - 1; age > 0; age--) {
        transform_input(partition, next - age * partition->block * partition->width);
    }
    partition->used = partition->block;
}

/* Leaves the outputs for the block that starts at `next` in the second half of `time`. */
static void filter_block(qn_partition *partition, const float *next)
{
    const size_t size = 2 * partition->block;
    const qn_arithmetic_kernels *arithmetic = qn_arithmetic();
    transform_input(partition, next);
    memset(partition->spectrum, 0, size * sizeof(qnoise_cf32));
    for (size_t piece = 0; piece < partition->pieces; piece++) {
        const size_t input = (partition->newest + partition->pieces - piece) % partition->pieces;
        arithmetic->add_products((float *)partition->spectrum,
                                 (const float *)(partition->responses + piece * size),
                                 (const float *)(partition->inputs + input * size), size);
    }
    fft_execute(partition->backward);
    partition->used = 0;
}

void qn_partition_add(qn_partition *partition, const float *in, float *out, size_t count)
{
    const size_t width = partition->width;
    for (size_t i = 0; i < count; i++) {
        if (partition->used == partition->block) {
            filter_block(partition, in + i * width);
        }
        const qnoise_cf32 share = partition->time[partition->block + partition->used++];
        out[i * width] += crealf(share);
        if (width == 2) {
            out[2 * i + 1] += cimagf(share);
        }
    }
}
