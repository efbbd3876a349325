#include "ber/link.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "ber/detector.h"
#include "code/bits.h"
#include "code/interleaver.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 16, SURELY_ONE = 255 };

struct qn_link {
    const qn_point *point;
    qn_medium medium;
    qn_detector detector;
    qn_codec codec;
    qn_interleaver interleaver;
    size_t data_blocks;
    uint8_t *data; /* the labels; with a code, the message and then a byte of padding */
    uint8_t *labels, *decoded;
    uint8_t *bits, *spare_bits; /* a byte for each bit on the channel */
};

static qnoise_status open_link(qn_link *link, const qn_ber_plan *plan)
{
    const qn_point *point = link->point;
    const qn_layout *layout = &point->layout;
    const size_t channel_bits = layout->symbols * point->modulation->bits;
    const size_t message_bytes = layout->frame_bits / 8;
    QN_TRY(qn_medium_open(&link->medium, plan, point));
    QN_TRY(qn_detector_open(&link->detector, plan, point));
    if (point->code->family) {
        QN_TRY(qn_codec_open(&link->codec, point->code, message_bytes));
    }
    if (point->code->family && plan->settings.interleaved) {
        QN_TRY(qn_interleaver_open(&link->interleaver, plan->settings.config.seed,
                                   link->codec.coded_bits, point->code->symbol_bits));
    }
    link->data_blocks =
        qn_divide_up(point->code->family ? message_bytes + 1 : layout->symbols, BLOCK_BYTES);
    link->data = qn_allocate_aligned(link->data_blocks, BLOCK_BYTES);
    link->labels = qn_allocate_aligned(layout->symbols, 1);
    link->decoded = qn_allocate_aligned(message_bytes + 1, 1);
    link->bits = qn_allocate_aligned(channel_bits, 1);
    link->spare_bits = qn_allocate_aligned(channel_bits, 1);
    return link->data && link->labels && link->decoded && link->bits && link->spare_bits
               ? QNOISE_OK
               : QN_OUT_OF_MEMORY();
}

qnoise_status qn_link_create(const qn_ber_plan *plan, const qn_point *point, qn_link **link)
{
    qn_link *made = calloc(1, sizeof *made);
    if (!made) {
        return QN_OUT_OF_MEMORY();
    }
    made->point = point;
    const qnoise_status status = open_link(made, plan);
    if (status != QNOISE_OK) {
        qn_link_destroy(made);
        return status;
    }
    *link = made;
    return QNOISE_OK;
}

void qn_link_destroy(qn_link *link)
{
    if (!link) {
        return;
    }
    qn_medium_close(&link->medium);
    qn_detector_close(&link->detector);
    qn_codec_close(&link->codec);
    qn_interleaver_close(&link->interleaver);
    free(link->data);
    free(link->labels);
    free(link->decoded);
    free(link->bits);
    free(link->spare_bits);
    free(link);
}

static void send_and_detect(qn_link *link, const uint8_t *labels)
{
    qn_modulate(link->point->modulation, labels, link->medium.symbols, link->point->layout.symbols);
    qn_medium_carry_frame(&link->medium);
    qn_detect(&link->detector, &link->medium, link->labels, link->bits);
}

static qn_differences run_uncoded_frame(qn_link *link)
{
    const qn_modulation *modulation = link->point->modulation;
    const size_t symbols = link->point->layout.symbols;
    qn_symbols()->keep_bits(link->data, (uint8_t)(modulation->order - 1), symbols);
    send_and_detect(link, link->data);
    if (link->detector.demapper) {
        qn_pack_bits(link->bits, QN_RECEIVED_PLACE, modulation->bits, link->labels, symbols);
    }
    return qn_symbols()->compare(link->data, link->labels, symbols);
}

static qn_differences run_coded_frame(qn_link *link)
{
    qn_codec *codec = &link->codec;
    const size_t width = link->point->modulation->bits;
    const size_t symbols = link->point->layout.symbols;
    uint8_t *codeword = link->interleaver.order ? link->spare_bits : link->bits;
    codec->code->family->encode(codec, link->data, codeword);
    qn_interleave(&link->interleaver, codeword, link->bits);
    qn_unpack_bits(link->data + codec->message_bytes, symbols * width - codec->coded_bits, 1,
                   link->bits + codec->coded_bits, 1);
    qn_pack_bits(link->bits, QN_SENT_PLACE, width, link->labels, symbols);
    send_and_detect(link, link->labels);
    if (!link->detector.demapper) {
        qn_unpack_bits(link->labels, width, SURELY_ONE, link->bits, symbols);
    }
    qn_deinterleave(&link->interleaver, link->bits, codeword);
    codec->code->family->decode(codec, codeword, link->decoded);
    return qn_symbols()->compare(link->data, link->decoded, codec->message_bytes);
}

qn_counts qn_link_run_unit(qn_link *link, uint64_t unit, const atomic_bool *abandon)
{
    const qn_point *point = link->point;
    const qn_layout *layout = &point->layout;
    const bool coded = point->code->family;
    qn_counts counts = {0};
    qn_medium_start_unit(&link->medium, unit);
    for (; counts.frames < layout->unit_frames && !atomic_load(abandon); counts.frames++) {
        const uint64_t frame = unit * layout->unit_frames + counts.frames;
        qnoise_random_bits(point->seed, 0, QNOISE_DOMAIN_DATA, frame * link->data_blocks,
                           link->data_blocks, (uint32_t *)link->data);
        const qn_differences wrong = coded ? run_coded_frame(link) : run_uncoded_frame(link);
        counts.bits += layout->frame_bits;
        counts.bit_errors += wrong.bits;
        counts.frame_errors += wrong.bits > 0;
        counts.symbols += coded ? 0 : layout->symbols;
        counts.symbol_errors += coded ? 0 : wrong.labels;
    }
    return counts;
}
