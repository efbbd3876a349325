#include "link/ofdm/parameters.h"

#include <qnoise/ofdm.h>

#define FIELD(field) QN_FIELD(qnoise_ofdm_config, field)

const qnoise_parameter qn_ofdm_rows[] = {
    {QN_NAMED("ofdm", qnoise_ofdm_config, size), .low = QNOISE_MIN_OFDM, .high = QNOISE_MAX_OFDM,
     .symbol = "N", .label = "OFDM size", .group = "OFDM",
     .help = "Sends OFDM with a transform of this size, which need not be a power of two."},
    {FIELD(cp), .high = QNOISE_MAX_OFDM, .needs = "ofdm", .symbol = "L", .unit = "samples",
     .label = "Prefix", .group = "OFDM", .help = "The cyclic prefix, which Eb/N0 counts."},
    {FIELD(carriers), .low = 1, .high = QNOISE_MAX_OFDM, .needs = "ofdm", .symbol = "M",
     .label = "Carriers", .group = "OFDM",
     .help = "Uses only this many carriers, pilots included, either side of an empty one at 0."},
    {FIELD(pilots), .low = 2, .high = QNOISE_MAX_OFDM, .needs = "ofdm", .symbol = "P",
     .unit = "carriers", .label = "Pilot spacing", .group = "OFDM",
     .help = "Makes every P-th carrier and the last a pilot, and estimates the channel from them. "
             "Eb/N0 counts them."},
    {0},
};
