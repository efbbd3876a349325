#ifndef QN_CODE_POLAR_SEQUENCE_H
#define QN_CODE_POLAR_SEQUENCE_H

#include <stdint.h>

enum { QN_LONGEST_POLAR = 1024 };

/* The inputs of the polar transform, least reliable first. */
extern const uint16_t qn_polar_sequence[QN_LONGEST_POLAR];

#endif
