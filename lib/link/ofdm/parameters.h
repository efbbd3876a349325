/* The rows of qnoise_ofdm_config, for the sweep's table. */
#ifndef QN_LINK_OFDM_PARAMETERS_H
#define QN_LINK_OFDM_PARAMETERS_H

#include "base/table.h"

extern const qnoise_parameter qn_ofdm_rows[];

#endif
