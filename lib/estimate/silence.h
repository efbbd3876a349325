/* Digital silence would draw the scale to 0. Both functions shorten the series in place. */
#ifndef QN_ESTIMATE_SILENCE_H
#define QN_ESTIMATE_SILENCE_H

#include "estimate/component.h"

/* Drops runs of one sample that are too long for chance. */
void qn_drop_silent_runs(qn_series *series);

/* Drops the surplus of one sample that is far more common than its neighbours, as blanking leaves.
 * Returns whether it did; the components are then out of date. */
bool qn_drop_scattered_silence(qn_series *series, const qn_component *components);

#endif
