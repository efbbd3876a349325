#ifndef QN_CODE_BITS_H
#define QN_CODE_BITS_H

#include <stddef.h>
#include <stdint.h>

/* Between groups of 1 to 8 bits, most significant first, and a byte for each bit. Packing takes
 * bit `place` of each byte, and unpacking writes `one` or 0. */
void qn_pack_bits(const uint8_t *bits, unsigned place, size_t width, uint8_t *groups, size_t count);
void qn_unpack_bits(const uint8_t *groups, size_t width, uint8_t one, uint8_t *bits, size_t count);

/* A sent bit is 0 or 1, and a received one is a soft value from 0 to 255. */
enum { QN_SENT_PLACE = 0, QN_RECEIVED_PLACE = 7 };

#endif
