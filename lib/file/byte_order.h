/* Unsigned integers of 1 to 8 bytes in a file's header. */
#ifndef QN_FILE_BYTE_ORDER_H
#define QN_FILE_BYTE_ORDER_H

#include <qnoise/status.h>

static inline uint64_t qn_get_integer(const unsigned char *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    }
    return value;
}

static inline void qn_put_integer(unsigned char *bytes, size_t size, bool big_endian,
                                  uint64_t value)
{
    for (size_t i = 0; i < size; i++, value >>= 8) {
        bytes[big_endian ? size - 1 - i : i] = (unsigned char)value;
    }
}

#endif
