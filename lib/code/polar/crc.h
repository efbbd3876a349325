/* The CRCs of 3GPP TS 38.212, section 5.1, on slices. */
#ifndef QN_CODE_POLAR_CRC_H
#define QN_CODE_POLAR_CRC_H

#include <qnoise/code.h>

size_t qn_crc_bits(qnoise_crc crc);

/* Divides `count` slices by the CRC's polynomial in place, so the last of them are the remainder.
 * That is the CRC if they were zeros, and zeros if they were the CRC. */
void qn_crc_divide(qnoise_crc crc, uint32_t *slices, size_t count);

#endif
