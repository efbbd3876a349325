/* When a point has been measured well enough. */
#ifndef QN_BER_STOPPING_H
#define QN_BER_STOPPING_H

#include "ber/layout.h"
#include "ber/tally.h"

typedef enum { QN_GO_ON, QN_STOP_ERRORS, QN_STOP_BITS, QN_STOP_TIME, QN_STOP_EXACT } qn_stop;

/* "" for QN_GO_ON; NULL past the last. */
const char *qn_stop_name(size_t stop);

qn_stop qn_decide_stop(const qnoise_ber_config *config, const qn_layout *layout,
                       const qn_tally *tally, double seconds);

/* A guess at the units that the point will have when its errors or bits stop it. The tally must
 * hold at least one. */
double qn_expected_units(const qnoise_ber_config *config, const qn_layout *layout,
                         const qn_tally *tally);

#endif
