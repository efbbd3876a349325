/* Tells colour from bursts. Both make successive magnitudes correlated. */
#ifndef QN_ESTIMATE_COLOUR_H
#define QN_ESTIMATE_COLOUR_H

#include "estimate/likelihood.h"

/* Sets colour_db and is_coloured, and says whether the colour alone explains the correlation of the
 * magnitudes. `labels` holds the group of each value, in the order of the series. */
qnoise_status qn_measure_colour(const qn_fit_data *data, const uint32_t *labels,
                                qnoise_fit_result *result, bool *explains_bursts);

#endif
