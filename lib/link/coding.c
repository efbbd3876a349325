#include "link/coding.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "code/bits.h"
#include "link/modulation.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 16 }; /* of random bits */

static size_t message_bytes(const qn_point *point)
{
    return qn_divide_up(point->layout.frame_bits, 8);
}

static qnoise_status open_code(qn_coding *coding, float soft_factor)
{
    const qn_point *point = coding->point;
    const qn_fec *code = point->code;
    const size_t bits = coding->channel_bits;
    QN_TRY(qn_coder_create(code, soft_factor, &coding->coder));
    if (strcmp(point->config->interleaver, "random") == 0) {
        QN_TRY(qn_interleaver_open(&coding->interleaver, point->config->seed, code->coded_bits,
                                   code->symbol_bits));
    }
    coding->codewords = qn_allocate_aligned(coding->group, bits);
    coding->bits = qn_allocate_aligned(bits, 1);
    coding->labels = qn_allocate_aligned(point->layout.symbols, 1);
    coding->llr = qn_allocate_aligned(coding->group * bits, sizeof(float));
    coding->shuffled = qn_allocate_aligned(bits, sizeof(float));
    return coding->codewords && coding->bits && coding->labels && coding->llr && coding->shuffled
               ? QNOISE_OK
               : QN_OUT_OF_MEMORY();
}

qnoise_status qn_coding_open(qn_coding *coding, const qn_point *point, float soft_factor)
{
    const qn_layout *layout = &point->layout;
    const size_t bytes = point->code ? message_bytes(point) + 1 : layout->symbols;
    const size_t packets = point->code ? point->code->group / layout->packet_frames : 1;
    coding->point = point;
    coding->group = qn_larger(packets, 1) * layout->packet_frames;
    coding->data_size = qn_divide_up(bytes, BLOCK_BYTES) * BLOCK_BYTES;
    coding->channel_bits = layout->symbols * point->modulation->bits;
    coding->data = qn_allocate_aligned(coding->group, coding->data_size);
    coding->decided = qn_allocate_aligned(coding->group, coding->data_size);
    if (!coding->data || !coding->decided) {
        return QN_OUT_OF_MEMORY();
    }
    return point->code ? open_code(coding, soft_factor) : QNOISE_OK;
}

void qn_coding_close(qn_coding *coding)
{
    qn_coder_destroy(coding->coder);
    qn_interleaver_close(&coding->interleaver);
    free(coding->data);
    free(coding->decided);
    free(coding->codewords);
    free(coding->bits);
    free(coding->labels);
    free(coding->llr);
    free(coding->shuffled);
}

void qn_draw_frames(qn_coding *coding, uint64_t first_frame, size_t frames)
{
    const qn_point *point = coding->point;
    const size_t size = coding->data_size;
    qnoise_random_bits(point->seed, 0, QNOISE_DOMAIN_DATA, first_frame * (size / BLOCK_BYTES),
                       frames * (size / BLOCK_BYTES), (uint32_t *)coding->data);
    if (!coding->coder) {
        qn_symbols()->keep_bits(coding->data, (uint8_t)(point->modulation->order - 1),
                                frames * size);
        return;
    }
    const size_t bytes = message_bytes(point);
    for (size_t frame = 0; frame < frames; frame++) {
        coding->data[frame * size + bytes - 1] &=
            (uint8_t)(0xff << (8 * bytes - point->layout.frame_bits));
    }
    qn_encode_frames(coding->coder, coding->data, size, frames, coding->codewords,
                     coding->channel_bits);
}

const uint8_t *qn_labels_to_send(qn_coding *coding, size_t frame)
{
    const qn_point *point = coding->point;
    const uint8_t *data = coding->data + frame * coding->data_size;
    if (!coding->coder) {
        return data;
    }
    uint8_t *bits = coding->codewords + frame * coding->channel_bits;
    if (coding->interleaver.order) {
        qn_interleave(&coding->interleaver, bits, coding->bits);
        bits = coding->bits;
    }
    if (point->modulation->bits == 1) {
        return bits;
    }
    const size_t coded_bits = point->code->coded_bits;
    qn_unpack_bits(data + message_bytes(point), coding->channel_bits - coded_bits, 1,
                   bits + coded_bits, 1);
    qn_pack_bits(bits, QN_SENT_PLACE, point->modulation->bits, coding->labels,
                 point->layout.symbols);
    return coding->labels;
}

uint8_t *qn_place_for_labels(qn_coding *coding, size_t frame)
{
    return coding->decided + frame * coding->data_size;
}

float *qn_place_for_llrs(qn_coding *coding, size_t frame)
{
    return coding->interleaver.order ? coding->shuffled
                                     : coding->llr + frame * coding->channel_bits;
}

void qn_keep_llrs(qn_coding *coding, size_t frame)
{
    qn_deinterleave_llr(&coding->interleaver, coding->shuffled,
                        coding->llr + frame * coding->channel_bits);
}

void qn_decode_drawn(qn_coding *coding, size_t frames)
{
    if (coding->coder) {
        qn_decode_frames(coding->coder, coding->llr, coding->channel_bits, frames, coding->decided,
                         coding->data_size);
    }
}

qn_differences qn_frame_errors(const qn_coding *coding, size_t frame)
{
    const size_t start = frame * coding->data_size;
    return qn_symbols()->compare(coding->data + start, coding->decided + start,
                                 coding->coder ? message_bytes(coding->point)
                                               : coding->point->layout.symbols);
}
