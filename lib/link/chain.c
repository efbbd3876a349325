/* The built-in link, from random data through each stage to counted errors. */
#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "code/bits.h"
#include "code/code.h"
#include "code/interleaver.h"
#include "link/detector.h"
#include "link/layout.h"
#include "link/modulation.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 16, SURELY_ONE = 255 };

typedef struct {
    const qn_point *point;
    qn_codec codec;
    qn_interleaver interleaver;
    void *waveform, *receiver; /* their states */
    qn_medium medium;
    qn_detector detector;
    size_t data_blocks;
    uint8_t *data; /* the labels; with a code, the message and then a byte of padding */
    uint8_t *labels, *decoded;
    uint8_t *bits, *spare_bits; /* a byte for each bit on the channel */
    qnoise_cf32 *symbols;
} chain;

static qnoise_status open_stages(chain *link)
{
    const qn_point *point = link->point;
    const qn_receiver *receiver = point->receiver;
    link->waveform = calloc(1, point->waveform->state_size);
    link->receiver = calloc(1, receiver->state_size + 1);
    if (!link->waveform || !link->receiver) {
        return QN_OUT_OF_MEMORY();
    }
    QN_TRY(qn_medium_open(&link->medium, point));
    QN_TRY(point->waveform->open(link->waveform, point));
    QN_TRY(receiver->open ? receiver->open(link->receiver, point, link->waveform) : QNOISE_OK);
    return qn_detector_open(&link->detector, point, link->waveform);
}

static qnoise_status open_chain(void *state, const qn_point *point)
{
    chain *link = state;
    const qn_layout *layout = &point->layout;
    const size_t channel_bits = layout->symbols * point->modulation->bits;
    const size_t message_bytes = layout->frame_bits / 8;
    link->point = point;
    QN_TRY(open_stages(link));
    if (point->code->family) {
        QN_TRY(qn_codec_open(&link->codec, point->code, message_bytes));
    }
    if (point->code->family && strcmp(point->config->interleaver, "random") == 0) {
        QN_TRY(qn_interleaver_open(&link->interleaver, point->config->seed, link->codec.coded_bits,
                                   point->code->symbol_bits));
    }
    link->data_blocks =
        qn_divide_up(point->code->family ? message_bytes + 1 : layout->symbols, BLOCK_BYTES);
    link->data = qn_allocate_aligned(link->data_blocks, BLOCK_BYTES);
    link->labels = qn_allocate_aligned(layout->symbols, 1);
    link->decoded = qn_allocate_aligned(message_bytes + 1, 1);
    link->bits = qn_allocate_aligned(channel_bits, 1);
    link->spare_bits = qn_allocate_aligned(channel_bits, 1);
    link->symbols = qn_allocate_aligned(layout->packet.symbols, sizeof *link->symbols);
    return link->data && link->labels && link->decoded && link->bits && link->spare_bits &&
                   link->symbols
               ? QNOISE_OK
               : QN_OUT_OF_MEMORY();
}

static void close_chain(void *state)
{
    chain *link = state;
    if (link->receiver && link->point->receiver->close) {
        link->point->receiver->close(link->receiver);
    }
    if (link->waveform) {
        link->point->waveform->close(link->waveform);
    }
    qn_medium_close(&link->medium);
    qn_detector_close(&link->detector);
    qn_codec_close(&link->codec);
    qn_interleaver_close(&link->interleaver);
    free(link->receiver);
    free(link->waveform);
    free(link->data);
    free(link->labels);
    free(link->decoded);
    free(link->bits);
    free(link->spare_bits);
    free(link->symbols);
}

static void send_and_detect(chain *link, const uint8_t *labels)
{
    const qn_point *point = link->point;
    qn_modulate(point->modulation, labels, link->symbols, point->layout.symbols);
    qn_medium_carry(&link->medium, point->waveform->send(link->waveform, link->symbols));
    const qn_observation seen = point->receiver->receive
                                    ? point->receiver->receive(link->receiver, &link->medium)
                                    : point->waveform->receive(link->waveform, &link->medium);
    qn_detect(&link->detector, seen, link->labels, link->bits);
}

static qn_differences run_uncoded_frame(chain *link)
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

static qn_differences run_coded_frame(chain *link)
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

static qnoise_status run(void *state, const qn_point *point, uint64_t first_unit, size_t units,
                         const atomic_bool *abandon, qn_counts *counts)
{
    chain *link = state;
    const uint64_t unit_frames = point->layout.unit_frames;
    const bool coded = point->code->family;
    for (uint64_t unit = first_unit; unit < first_unit + units; unit++, counts++) {
        *counts = point->unit.size;
        qn_medium_start_unit(&link->medium, unit);
        for (uint64_t i = 0; i < unit_frames && !atomic_load(abandon); i++) {
            qnoise_random_bits(point->seed, 0, QNOISE_DOMAIN_DATA,
                               (unit * unit_frames + i) * link->data_blocks, link->data_blocks,
                               (uint32_t *)link->data);
            const qn_differences wrong = coded ? run_coded_frame(link) : run_uncoded_frame(link);
            counts->bit_errors += wrong.bits;
            counts->frame_errors += wrong.bits > 0;
            counts->symbol_errors += coded ? 0 : wrong.labels;
        }
    }
    return QNOISE_OK;
}

const qn_link qn_chain_link = {.lay_out = qn_lay_out_chain,
                               .state_size = sizeof(chain),
                               .open = open_chain,
                               .close = close_chain,
                               .run = run};
