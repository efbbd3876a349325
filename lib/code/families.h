#ifndef QN_CODE_FAMILIES_H
#define QN_CODE_FAMILIES_H

#include "code/family.h"

/* The variant is liquid's fec_scheme. */
extern const qn_fec_family qn_liquid_family, qn_hamming128_family;

extern const qn_fec_family qn_reed_solomon_family;

/* The variant is ten times the constraint length, plus the k of the rate k / (k + 1). */
extern const qn_fec_family qn_convolutional_family;

extern const qn_fec_family qn_wifi_ldpc_family, qn_nr_ldpc_family, qn_alist_family;
extern const qn_fec_family qn_nr_polar_family;

#endif
