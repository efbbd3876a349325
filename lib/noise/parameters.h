#ifndef QN_NOISE_PARAMETERS_H
#define QN_NOISE_PARAMETERS_H

#include <qnoise/parameters.h>

/* Those of qnoise_noise_config, for QN_EMBED. */
extern const qnoise_parameter qn_noise_rows[];

#endif
