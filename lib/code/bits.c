#include "code/bits.h"

static inline void pack(const uint8_t *restrict bits, unsigned place, size_t width,
                        uint8_t *restrict groups, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        unsigned group = 0;
        for (size_t bit = 0; bit < width; bit++) {
            group = group << 1 | (bits[n * width + bit] >> place & 1U);
        }
        groups[n] = (uint8_t)group;
    }
}

/* The loop vectorises only for a constant width, and the narrow ones have the most groups. */
void qn_pack_bits(const uint8_t *bits, unsigned place, size_t width, uint8_t *groups, size_t count)
{
    if (width == 1) {
        pack(bits, place, 1, groups, count);
    } else if (width == 2) {
        pack(bits, place, 2, groups, count);
    } else {
        pack(bits, place, width, groups, count);
    }
}

void qn_unpack_bits(const uint8_t *groups, size_t width, uint8_t one, uint8_t *bits, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        const unsigned group = groups[n];
        for (size_t bit = width; bit-- > 0;) {
            *bits++ = (uint8_t)((group >> bit & 1U) * one);
        }
    }
}
