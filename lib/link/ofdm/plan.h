/* An OFDM link's carriers and timing, worked out from a point and checked. */
#ifndef QN_LINK_OFDM_PLAN_H
#define QN_LINK_OFDM_PLAN_H

#include "link/medium.h"

typedef struct {
    size_t size, prefix;
    size_t used;    /* carriers, which are numbered from the lowest frequency */
    size_t spacing; /* of the pilots; 0 if there are none */
    size_t pilot_count, data_count;

    qn_fading_plan fading;
    size_t span; /* of the response; 0 without multipath */

    /* A packet is cyclic: it begins with `lead_in` samples of its own end, so that its first symbol
     * is disturbed like any other. Each transform starts `offset` samples after the prefix, and as
     * many of the packet's first samples follow its last symbol. */
    size_t lead_in, offset;
    double earliest, latest; /* the delays of the first and last echo, less the offset */

    /* The mean gain in power, and the parts of it that reach other symbols and other carriers. */
    double power, from_echoes, from_motion;
} qn_ofdm_plan;

qnoise_status qn_plan_ofdm(const qn_point *point, qn_ofdm_plan *plan);

/* Static text about what limits the link, or NULL. */
const char *qn_ofdm_note(const qn_ofdm_plan *plan);

/* In cycles a symbol. */
static inline long qn_carrier_frequency(const qn_ofdm_plan *plan, size_t carrier)
{
    const long frequency = (long)carrier - (long)(plan->used / 2);
    return frequency + (frequency >= 0 && plan->used < plan->size);
}

static inline size_t qn_carrier_bin(const qn_ofdm_plan *plan, size_t carrier)
{
    const long frequency = qn_carrier_frequency(plan, carrier);
    return (size_t)(frequency < 0 ? frequency + (long)plan->size : frequency);
}

static inline bool qn_is_pilot(const qn_ofdm_plan *plan, size_t carrier)
{
    return plan->spacing > 0 && (carrier % plan->spacing == 0 || carrier == plan->used - 1);
}

#endif
