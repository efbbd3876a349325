/* The 95% intervals of error rates whose errors may come in clusters. */
#ifndef QN_SWEEP_INTERVAL_H
#define QN_SWEEP_INTERVAL_H

#include "sweep/tally.h"

typedef struct {
    double low, high;
} qn_interval;

/* The tally must hold at least one unit. */
qn_interval qn_ber_interval(const qn_tally *tally, const qn_unit *unit);

/* And here at least one frame. */
qn_interval qn_fer_interval(const qn_tally *tally, const qn_unit *unit);

#endif
