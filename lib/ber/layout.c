#include "ber/layout.h"

#include "base/sizes.h"
#include "ber/pulse.h"

#include <math.h>

static const double BATCH_COST = 4e6;

enum {
    FIRST_BATCH = 8,
    LONGEST_BATCH = 32, /* usual batches: long points send fewer messages between ranks */

    /* Nothing says how long a recording's bursts are. So its units are as long as still leaves
     * enough of them for a variance, and an event not yet seen is taken to be short. */
    UNITS_IN_A_RECORDING = 128,
    RECORDED_EVENT_SAMPLES = 64,

    RARE_UNIT_TRIALS = 1024,
};

static void size_frame(qn_layout *layout, const qn_settings *settings,
                       const qn_modulation *modulation, const qn_code *code)
{
    const uint64_t wanted = settings->config.frame_bits;
    if (code->family) {
        const size_t bytes = qn_divide_up(wanted, 8 * code->block_bytes) * code->block_bytes;
        layout->frame_bits = 8 * bytes;
        layout->symbols = qn_divide_up(code->family->coded_bits(code, bytes), modulation->bits);
    } else {
        layout->symbols =
            settings->rare ? RARE_UNIT_TRIALS : qn_divide_up(wanted, modulation->bits);
        layout->frame_bits = layout->symbols * modulation->bits;
    }
    layout->sent_symbols = layout->symbols + modulation->differential;
    layout->samples = qn_pulse_samples(settings->config.sps, layout->sent_symbols);
}

static uint64_t fade_samples(const qnoise_ber_config *config)
{
    return config->mult_scale > 0 ? config->mult_hold : 1;
}

static void size_unit(qn_layout *layout, const qnoise_ber_config *config,
                      const qn_modulation *modulation)
{
    layout->unit_frames =
        qn_divide_up(qn_larger(config->burst, fade_samples(config)), layout->samples);
    if (config->recording) {
        const bool only_i_counts =
            qn_modulation_is_real(modulation) && (config->mult_scale == 0 || config->mult_real);
        const size_t period = qnoise_recording_period(config->recording, only_i_counts);
        const uint64_t share = qn_smaller(period / UNITS_IN_A_RECORDING, QNOISE_MAX_SWEEP_BURST);
        layout->unit_frames = qn_larger(layout->unit_frames, share / layout->samples);
        layout->pass_units = (double)period / (double)(layout->unit_frames * layout->samples);
    }
}

static void size_clusters(qn_layout *layout, const qnoise_ber_config *config,
                          const qn_modulation *modulation, const qn_code *code)
{
    const uint64_t burst = config->recording ? RECORDED_EVENT_SAMPLES : config->burst;
    const uint64_t samples = burst + fade_samples(config) - 1;
    const uint64_t unit_bits = qn_unit_bits(layout);
    /* A differential decision uses two symbols, and a filtered one uses a whole pulse. */
    const uint64_t symbols = qn_divide_up(samples, config->sps) +
                             (modulation->differential ? 2 : 0) +
                             (config->sps > 1 ? QN_PULSE_SYMBOLS : 0);
    const uint64_t reached = symbols * modulation->bits;
    const uint64_t linked =
        code->family ? qn_divide_up(samples, layout->samples) * layout->frame_bits : reached;
    const uint64_t event = reached + code->failure_bits;
    layout->event_bits = (double)qn_smaller(qn_smaller(event, linked), unit_bits);
    layout->linked_bits = (double)(config->recording ? unit_bits : qn_smaller(linked, unit_bits));
}

static double frame_cost(const qn_layout *layout, const qn_settings *settings,
                         const qn_modulation *modulation, const qn_code *code)
{
    const double order = (double)modulation->order;
    const double decision = code->family ? 4 + 2 * order : modulation->is_grid ? 0 : order / 8;
    const double sample = settings->rare ? 20 : settings->config.sps > 1 ? 6 : 2;
    return 100 + (double)layout->samples * sample + (double)layout->symbols * decision +
           (double)layout->frame_bits * code->cost;
}

qn_layout qn_lay_out(const qn_settings *settings, const qn_modulation *modulation,
                     const qn_code *code)
{
    const qnoise_ber_config *config = &settings->config;
    if (!modulation) {
        return (qn_layout){.max_units = config->max_bits,
                           .usual_batch = 1,
                           .cost = 1,
                           .linked_bits = INFINITY,
                           .event_bits = (double)config->frame_bits};
    }
    qn_layout layout = {0};
    size_frame(&layout, settings, modulation, code);
    size_unit(&layout, config, modulation);
    size_clusters(&layout, config, modulation, code);
    const double cost = frame_cost(&layout, settings, modulation, code);
    layout.cost = cost / (double)layout.frame_bits;
    layout.usual_batch = (uint64_t)ceil(BATCH_COST / (cost * (double)layout.unit_frames));
    layout.max_units = qn_divide_up(config->max_bits, qn_unit_bits(&layout));
    return layout;
}

static double whole_passes(const qn_layout *layout, uint64_t units)
{
    return floor((double)units / layout->pass_units);
}

bool qn_ends_a_pass(const qn_layout *layout, uint64_t done)
{
    return layout->pass_units == 0 || whole_passes(layout, done) > whole_passes(layout, done - 1);
}

/* Batches start small and grow, so that a point overshoots its errors by a quarter at most. */
uint64_t qn_batch_units(const qn_layout *layout, uint64_t done)
{
    const uint64_t usual = layout->usual_batch;
    const bool own_link = layout->frame_bits == 0;
    const uint64_t longest =
        own_link ? 1 : qn_larger(usual, qn_smaller(done / 256, LONGEST_BATCH * usual));
    uint64_t end = done + qn_smaller(qn_larger(done / 4, FIRST_BATCH), longest);
    if (layout->pass_units > 0 && whole_passes(layout, end) > whole_passes(layout, done)) {
        while (end > done + 1 && !qn_ends_a_pass(layout, end)) {
            end--;
        }
    }
    return done < layout->max_units ? qn_smaller(end, layout->max_units) - done : 0;
}
