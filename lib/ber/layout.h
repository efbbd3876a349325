/* How a point's work is cut up.
 *
 * A frame is one codeword. A unit is the fewest frames that hold a whole burst and a whole fade;
 * both start afresh with each unit, so units are independent and intervals can rest on them. A
 * batch is a run of units, and stopping is decided between batches. Counts, and so stored
 * checkpoints, depend on all of these sizes. */
#ifndef QN_BER_LAYOUT_H
#define QN_BER_LAYOUT_H

#include "ber/modulation.h"
#include "ber/settings.h"
#include "code/code.h"

typedef struct {
    size_t frame_bits;   /* of information */
    size_t symbols;      /* that carry the frame */
    size_t sent_symbols; /* with a differential modulation's reference */
    size_t samples;
    uint64_t unit_frames;
    uint64_t max_units;   /* that max_bits allows */
    uint64_t usual_batch; /* units; 1 for the caller's own link */
    double cost;          /* of a bit, in notional nanoseconds; never measured, so counts repeat */
    double pass_units;    /* that use up a recording, or 0 */
    double linked_bits;   /* the most bits whose errors can depend on each other */
    double event_bits;    /* the bits that a noise event not yet seen is taken to reach */
} qn_layout;

/* `modulation` is NULL for the caller's own link. */
qn_layout qn_lay_out(const qn_settings *settings, const qn_modulation *modulation,
                     const qn_code *code);

/* The units of the batch that follows `done` units; 0 at the bit limit. */
uint64_t qn_batch_units(const qn_layout *layout, uint64_t done);

/* Whether `done` units have used every part of the recording equally; true without one. */
bool qn_ends_a_pass(const qn_layout *layout, uint64_t done);

static inline uint64_t qn_unit_bits(const qn_layout *layout)
{
    return layout->unit_frames * layout->frame_bits;
}

#endif
