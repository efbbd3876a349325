/* The power of a received signal while it is on. Unlike a channel's meter, it sees noise between
 * packets, which may be only a few dB down, and must be ready again when the next one starts. */
#ifndef QN_RECEIVER_LIMITER_PACKET_LEVEL_H
#define QN_RECEIVER_LIMITER_PACKET_LEVEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { QN_LEVEL_BLOCK = 16 };

/* Start from {0}. */
typedef struct {
    double powers[QN_LEVEL_BLOCK];
    size_t held;
    double level, rising;                 /* the settled power, and that of a louder run */
    uint64_t blocks, loud_run, quiet_run; /* at that level, above it and below it */
} qn_packet_level;

/* Takes samples up to the end of a block, and returns how many. Zeros and what is not finite do not
 * count towards one. */
size_t qn_packet_level_add(qn_packet_level *meter, const float *in, size_t width, size_t count);

/* 0 before the first block. */
static inline double qn_packet_power(const qn_packet_level *meter)
{
    return meter->loud_run > 0 ? meter->rising : meter->level;
}

#endif
