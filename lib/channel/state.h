/* What a channel holds. channel.c sets it up, and process.c and gains.c run it. */
#ifndef QN_CHANNEL_STATE_H
#define QN_CHANNEL_STATE_H

#include "channel/arithmetic.h"
#include "channel/fading/paths.h"
#include "channel/gauge.h"
#include "channel/multipath.h"
#include "channel/timing.h"

#include <qnoise/channel.h>

/* Phases are in units of 2^-64 of a turn, so that they accumulate without rounding. */
typedef struct {
    uint64_t step;
    uint64_t accumulated;
    uint64_t offset;
} qn_carrier;

struct qnoise_channel {
    qnoise_channel_config config;
    size_t width;       /* floats in a sample */
    double noise_scale; /* for a power of 1, if the power is measured */
    uint64_t position, saturated, clipped;

    qn_warnings warnings;
    qn_gauge gauge;
    qn_timing timing;
    qn_multipath *multipath;
    qn_fading_plan fading;
    qn_fader *fader; /* NULL unless that is on */
    qn_paths *paths; /* NULL unless it has paths */
    qn_carrier carrier;
    qnoise_source *shadowing, *multiplicative, *additive;

    float scratch[2 * QN_CHANNEL_TILE];
};

#endif
