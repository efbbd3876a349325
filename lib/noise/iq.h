#ifndef QN_NOISE_IQ_H
#define QN_NOISE_IQ_H

#include <qnoise/source.h>

qnoise_status qn_check_iq(qnoise_iq iq);

#endif
