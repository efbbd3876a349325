/* The rows of qnoise_fading_config, for tables that embed it. */
#ifndef QN_CHANNEL_FADING_PARAMETERS_H
#define QN_CHANNEL_FADING_PARAMETERS_H

#include "base/table.h"

/* For `needs` and `excludes`. */
#define QN_ANY_PATHS "profile path_delays path_delays_ns"

extern const qnoise_parameter qn_fading_rows[];

#endif
