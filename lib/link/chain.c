/* The built-in link, from random data through each stage to counted errors. */
#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "link/coding.h"
#include "link/detector.h"
#include "link/layout.h"
#include "link/modulation.h"

#include <stdlib.h>

enum { BLOCK_BYTES = 16, FILLER_STREAM = 1 };

typedef struct {
    const qn_point *point;
    qn_coding coding;
    void *waveform, *receiver; /* their states */
    qn_medium medium;
    qn_detector detector;
    qnoise_cf32 *symbols;
    uint8_t *filler; /* labels for what the frames leave of a packet */
} chain;

static qnoise_status open_chain(void *state, const qn_point *point)
{
    chain *link = state;
    const qn_receiver *receiver = point->receiver;
    const size_t symbols = point->layout.packet.symbols;
    link->point = point;
    link->waveform = calloc(1, point->waveform->state_size);
    link->receiver = calloc(1, receiver->state_size + 1);
    link->symbols = qn_allocate_aligned(symbols, sizeof *link->symbols);
    link->filler = qn_allocate_aligned(symbols + BLOCK_BYTES, 1);
    if (!link->waveform || !link->receiver || !link->symbols || !link->filler) {
        return QN_OUT_OF_MEMORY();
    }
    QN_TRY(qn_medium_open(&link->medium, point));
    QN_TRY(point->waveform->open(link->waveform, point));
    QN_TRY(receiver->open ? receiver->open(link->receiver, point, link->waveform) : QNOISE_OK);
    QN_TRY(qn_detector_open(&link->detector, point, link->waveform));
    return qn_coding_open(&link->coding, point, link->detector.soft_factor);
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
    qn_coding_close(&link->coding);
    free(link->receiver);
    free(link->waveform);
    free(link->symbols);
    free(link->filler);
}

static void fill_packet(chain *link, uint64_t packet)
{
    const qn_point *point = link->point;
    const qn_layout *layout = &point->layout;
    const size_t used = layout->packet_frames * layout->symbols + point->modulation->differential;
    const size_t spare = layout->packet.symbols - used;
    const size_t blocks = qn_divide_up(spare, BLOCK_BYTES);
    if (spare > 0) {
        qnoise_random_bits(point->seed, FILLER_STREAM, QNOISE_DOMAIN_DATA, packet * blocks, blocks,
                           (uint32_t *)link->filler);
        qn_symbols()->keep_bits(link->filler, (uint8_t)(point->modulation->order - 1), spare);
        qn_modulate(point->modulation, link->filler, link->symbols + used, spare);
    }
}

/* `first` is the place in the group of the packet's first frame. */
static qn_observation send_packet(chain *link, uint64_t packet, size_t first)
{
    const qn_point *point = link->point;
    const size_t symbols = point->layout.symbols;
    if (point->layout.only_i_matters) {
        float *values = (float *)link->symbols;
        qnoise_source_fill_f32(link->medium.noise_on_i, values, symbols);
        qn_symbols()->add_levels(point->modulation->axes[0],
                                 qn_labels_to_send(&link->coding, first), values, symbols);
        return (qn_observation){.values = values};
    }
    for (size_t i = 0; i < point->layout.packet_frames; i++) {
        qn_modulate(point->modulation, qn_labels_to_send(&link->coding, first + i),
                    link->symbols + i * symbols, symbols);
    }
    fill_packet(link, packet);
    qn_medium_carry(&link->medium, point->waveform->send(link->waveform, link->symbols, packet));
    return point->receiver->receive ? point->receiver->receive(link->receiver, &link->medium)
                                    : point->waveform->receive(link->waveform, &link->medium);
}

static void detect_packet(chain *link, qn_observation seen, size_t first)
{
    qn_coding *coding = &link->coding;
    for (size_t i = 0; i < link->point->layout.packet_frames; i++) {
        if (link->point->code) {
            qn_detect_llrs(&link->detector, seen, i, qn_place_for_llrs(coding, first + i));
            qn_keep_llrs(coding, first + i);
        } else {
            qn_detect_labels(&link->detector, seen, i, qn_place_for_labels(coding, first + i));
        }
    }
}

static void run_group(chain *link, uint64_t first_frame, size_t frames)
{
    const qn_layout *layout = &link->point->layout;
    qn_draw_frames(&link->coding, first_frame, frames);
    for (size_t i = 0; i < frames; i += layout->packet_frames) {
        const uint64_t frame = first_frame + i;
        if (frame % layout->unit_frames == 0) {
            qn_medium_start_unit(&link->medium, frame / layout->unit_frames);
        }
        detect_packet(link, send_packet(link, frame / layout->packet_frames, i), i);
    }
    qn_decode_drawn(&link->coding, frames);
}

static qnoise_status run(void *state, const qn_point *point, uint64_t first_unit, size_t units,
                         const atomic_bool *abandon, qn_counts *counts)
{
    chain *link = state;
    const uint64_t unit_frames = point->layout.unit_frames;
    const uint64_t frames = units * unit_frames;
    for (size_t i = 0; i < units; i++) {
        counts[i] = point->unit.size;
    }
    for (uint64_t done = 0; done < frames && !atomic_load(abandon); done += link->coding.group) {
        const size_t group = qn_at_most(frames - done, link->coding.group);
        run_group(link, first_unit * unit_frames + done, group);
        for (size_t i = 0; i < group; i++) {
            const qn_differences wrong = qn_frame_errors(&link->coding, i);
            qn_counts *unit = &counts[(done + i) / unit_frames];
            unit->bit_errors += wrong.bits;
            unit->frame_errors += wrong.bits > 0;
            unit->symbol_errors += point->code ? 0 : wrong.labels;
        }
    }
    return QNOISE_OK;
}

const qn_link qn_chain_link = {.lay_out = qn_lay_out_chain,
                               .state_size = sizeof(chain),
                               .open = open_chain,
                               .close = close_chain,
                               .run = run};
