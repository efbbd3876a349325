/* How many stages a spectrum needs, and how long a filter in each. */
#ifndef QN_NOISE_COLOUR_STAGES_H
#define QN_NOISE_COLOUR_STAGES_H

#include "noise/colour/colour.h"

/* In a stage's own cycles a sample: it hands the spectrum over to the next between these. */
#define QN_HANDOVER_LOW (1.0 / 64)
#define QN_HANDOVER_HIGH (1.0 / 32)

/* From colour->spectrum, sets all but the taps and the interpolator. */
void qn_lay_out_colour(qn_colour *colour);

#endif
