/* liquid's Hamming (12, 8) code, decoded by maximum likelihood. liquid's own soft decoder tries
 * only 17 neighbours of its hard decision, and loses 0.9 dB. */
#include "code/block/liquid.h"
#include "code/families.h"

#include <math.h>

enum { LENGTH = 12 };

/* Bits are numbered from 1, first sent first; those at 1, 2, 4 and 8 are the parity. Bit n of a
 * word is at place LENGTH - n, and a word's syndrome is the XOR of the numbers of its ones. */
static unsigned syndrome_of(unsigned word)
{
    return (unsigned)(__builtin_parity(word & 0xAAA) | __builtin_parity(word & 0x666) << 1 |
                      __builtin_parity(word & 0x1E1) << 2 | __builtin_parity(word & 0x01F) << 3);
}

static uint8_t message_of(unsigned word)
{
    return (uint8_t)((word & 0x200) >> 2 | (word & 0x0E0) >> 1 | (word & 0x00F));
}

/* The cheapest way to change the syndrome by each of its 16 values, with some of the bits. */
typedef struct {
    double cost[16];
    unsigned flips[16];
} repairs;

/* Wolf's trellis, one bit a step. Costs only ever add, so a huge LLR hides no small one. */
static unsigned cheapest_repair(const double *costs, unsigned syndrome)
{
    repairs best = {{0}, {0}};
    for (unsigned change = 1; change < 16; change++) {
        best.cost[change] = INFINITY;
    }
    for (unsigned number = 1; number <= LENGTH; number++) {
        const repairs before = best;
        for (unsigned change = 0; change < 16; change++) {
            const double cost = before.cost[change ^ number] + costs[number - 1];
            const unsigned flips = before.flips[change ^ number] | 1U << (LENGTH - number);
            best.flips[change] = cost < before.cost[change] ? flips : before.flips[change];
            best.cost[change] = cost < before.cost[change] ? cost : before.cost[change];
        }
    }
    return best.flips[syndrome];
}

static uint8_t decode_word(const float *llr)
{
    unsigned word = 0;
    for (size_t n = 0; n < LENGTH; n++) {
        word = word << 1 | (llr[n] > 0);
    }
    const unsigned syndrome = syndrome_of(word);
    if (syndrome == 0) {
        return message_of(word);
    }
    double costs[LENGTH];
    for (size_t n = 0; n < LENGTH; n++) {
        costs[n] = isnan(llr[n]) ? 0 : isinf(llr[n]) ? 0x1p128 : fabsf(llr[n]);
    }
    return message_of(word ^ cheapest_repair(costs, syndrome));
}

static void decode(qn_coder *coder, const float *llr, uint8_t *message)
{
    for (size_t n = 0; n < coder->fec->message_bits / 8; n++) {
        message[n] = decode_word(llr + LENGTH * n);
    }
}

const qn_fec_family qn_hamming128_family = {.make = qn_liquid_make,
                                            .open = qn_liquid_open,
                                            .close = qn_liquid_close,
                                            .encode_frame = qn_liquid_encode,
                                            .decode_frame = decode};
