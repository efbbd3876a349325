#include "link/layout.h"

#include "base/error.h"
#include "base/sizes.h"
#include "code/code.h"
#include "link/modulation.h"
#include "link/stages.h"

#include <math.h>

/* Nothing says how long a recording's bursts are. So its units are as long as still leaves enough
 * of them for a variance, and an event not yet seen is taken to be short. */
enum { UNITS_IN_A_RECORDING = 128, RECORDED_EVENT_SAMPLES = 64 };

static qnoise_status size_frame(qn_point *point)
{
    const qn_modulation *modulation = point->modulation;
    const qn_code *code = point->code;
    const uint64_t wanted = point->config->frame_bits;
    qn_layout *layout = &point->layout;
    if (code->family) {
        const size_t bytes = qn_divide_up(wanted, 8 * code->block_bytes) * code->block_bytes;
        layout->frame_bits = 8 * bytes;
        layout->symbols = qn_divide_up(code->family->coded_bits(code, bytes), modulation->bits);
    } else {
        layout->symbols = qn_divide_up(wanted, modulation->bits);
        layout->frame_bits = layout->symbols * modulation->bits;
    }
    return point->waveform->shape(point, layout->symbols + modulation->differential,
                                  &layout->packet);
}

static void size_unit(qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    qn_layout *layout = &point->layout;
    const size_t samples = layout->packet.samples;
    uint64_t frames = qn_divide_up(qn_larger(config->burst, qn_fade_samples(config)), samples);
    if (config->recording) {
        const bool only_i_counts = qn_modulation_is_real(point->modulation) &&
                                   (config->mult_scale == 0 || config->mult_real);
        const size_t period = qnoise_recording_period(config->recording, only_i_counts);
        const uint64_t share = qn_smaller(period / UNITS_IN_A_RECORDING, QNOISE_MAX_SWEEP_BURST);
        frames = qn_larger(frames, share / samples);
        point->unit.in_a_pass = (double)period / (double)(frames * samples);
    }
    layout->unit_frames = frames;
    point->unit.size = (qn_counts){.bits = frames * layout->frame_bits,
                                   .frames = frames,
                                   .symbols = point->code->family ? 0 : frames * layout->symbols};
}

static void size_clusters(qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    const qn_layout *layout = &point->layout;
    const uint64_t burst = config->recording ? RECORDED_EVENT_SAMPLES : config->burst;
    const uint64_t samples = burst + qn_fade_samples(config) - 1;
    const uint64_t unit_bits = point->unit.size.bits;
    /* A differential decision uses two symbols. */
    const uint64_t symbols = qn_divide_up(samples, config->sps) + layout->packet.smear +
                             (point->modulation->differential ? 2 : 0);
    const uint64_t reached = symbols * point->modulation->bits;
    const uint64_t linked = point->code->family
                                ? qn_divide_up(samples, layout->packet.samples) * layout->frame_bits
                                : reached;
    const uint64_t event = reached + point->code->failure_bits;
    point->unit.event_bits = (double)qn_smaller(qn_smaller(event, linked), unit_bits);
    point->unit.linked_bits =
        (double)(config->recording ? unit_bits : qn_smaller(linked, unit_bits));
}

double qn_decision_cost(const qn_point *point)
{
    const double order = (double)point->modulation->order;
    return point->code->family ? 4 + 2 * order : point->modulation->is_grid ? 0 : order / 8;
}

qnoise_status qn_lay_out_chain(qn_point *point)
{
    const qn_layout *layout = &point->layout;
    QN_TRY(size_frame(point));
    size_unit(point);
    size_clusters(point);
    const double frame_cost = 100 + (double)layout->packet.samples * layout->packet.cost +
                              (double)layout->symbols * qn_decision_cost(point) +
                              (double)layout->frame_bits * point->code->cost;
    point->unit.cost = frame_cost * (double)layout->unit_frames;
    point->bits_per_symbol =
        (double)layout->frame_bits / (double)layout->symbols / layout->packet.overhead;
    return QNOISE_OK;
}
