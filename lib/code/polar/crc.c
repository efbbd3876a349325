#include "code/polar/crc.h"

static const uint32_t polynomials[] = {
    [QNOISE_CRC_NONE] = 0x1,      [QNOISE_CRC_6] = 0x61,        [QNOISE_CRC_11] = 0xE21,
    [QNOISE_CRC_16] = 0x11021,    [QNOISE_CRC_24A] = 0x1864CFB, [QNOISE_CRC_24B] = 0x1800063,
    [QNOISE_CRC_24C] = 0x1B2B117,
};

size_t qn_crc_bits(qnoise_crc crc)
{
    return (size_t)(31 - __builtin_clz(polynomials[crc]));
}

void qn_crc_divide(qnoise_crc crc, uint32_t *slices, size_t count)
{
    const size_t degree = qn_crc_bits(crc);
    size_t delays[32];
    size_t taps = 0;
    for (size_t delay = 1; delay <= degree; delay++) {
        if (polynomials[crc] >> (degree - delay) & 1U) {
            delays[taps++] = delay;
        }
    }
    for (size_t n = 0; taps > 0 && n + degree < count; n++) {
        const uint32_t quotient = slices[n];
        for (size_t tap = 0; tap < taps; tap++) {
            slices[n + delays[tap]] ^= quotient;
        }
    }
}
