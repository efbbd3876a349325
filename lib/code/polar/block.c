/* 3GPP TS 38.212, sections 5.3.1 and 5.4.1. Its K is data_bits, its E is sent_bits, and its N is
 * length. */
#include "code/polar/block.h"

#include "base/sizes.h"

enum { SHORTEST = 32, SUB_BLOCKS = 32 };

static size_t power_of_two_from(size_t least)
{
    size_t power = 1;
    while (power < least) {
        power *= 2;
    }
    return power;
}

static size_t choose_length(size_t k, size_t e)
{
    size_t length = power_of_two_from(e);
    if (16 * e <= 9 * length && 16 * k < 9 * e) {
        length /= 2;
    }
    length = qn_smaller(qn_smaller(length, power_of_two_from(8 * k)), QN_LONGEST_POLAR);
    return qn_larger(length, SHORTEST);
}

/* The output at a place of the circular buffer. */
static uint32_t output_at(const qn_polar_block *block, size_t place)
{
    static const uint8_t order[SUB_BLOCKS] = {0,  1,  2,  4,  3,  5,  6,  7,  8,  16, 9,
                                              17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22,
                                              15, 23, 24, 25, 26, 28, 27, 29, 30, 31};
    const size_t size = qn_larger(block->length / SUB_BLOCKS, 1);
    return (uint32_t)(order[place / size] * size + place % size);
}

static bool punctures(const qn_polar_block *block)
{
    return block->sent_bits < block->length && 16 * block->data_bits <= 7 * block->sent_bits;
}

/* Bits are written into a triangle by rows, and read from it by columns. */
static void choose_sent(qn_polar_block *block)
{
    const size_t e = block->sent_bits;
    const size_t skipped = punctures(block) ? block->length - e : 0;
    size_t side = 1;
    while (side * (side + 1) / 2 < e) {
        side++;
    }
    size_t count = 0;
    for (size_t column = 0; column < side; column++) {
        size_t bit = column;
        for (size_t row = 0; row < side - column && bit < e; bit += side - row, row++) {
            block->sent[count++] = output_at(block, (skipped + bit) % block->length);
        }
    }
}

static void mark_unusable(qn_polar_block *block, bool *unusable)
{
    const size_t n = block->length;
    const size_t e = block->sent_bits;
    if (punctures(block)) {
        const size_t weak =
            4 * e >= 3 * n ? qn_divide_up(3 * n - 2 * e, 4) : qn_divide_up(9 * n - 4 * e, 16);
        for (size_t place = 0; place < n; place++) {
            unusable[place] |= place < weak;
            unusable[output_at(block, place)] |= place < n - e;
        }
        return;
    }
    for (size_t place = e; place < n; place++) {
        unusable[output_at(block, place)] = block->shortened[output_at(block, place)] = true;
    }
}

/* The weakest of the chosen inputs carry parity. With many bits to spare, one of them is instead
 * the strongest of those whose rows of the transform are lightest. */
static void choose_parity(const qn_polar_block *block, const uint16_t *strongest, uint8_t *inputs)
{
    const size_t k = block->data_bits;
    size_t third = k;
    if (block->sent_bits + 3 > 192 + k) {
        third = 0;
        for (size_t n = 1; n < k; n++) {
            const bool lighter =
                __builtin_popcount(strongest[n]) < __builtin_popcount(strongest[third]);
            third = lighter ? n : third;
        }
    }
    inputs[strongest[third]] = inputs[strongest[k + 1]] = inputs[strongest[k + 2]] = QN_NODE_PARITY;
}

static bool choose_inputs(qn_polar_block *block, uint8_t *inputs)
{
    const size_t wanted = block->data_bits + (block->has_parity ? QN_PARITY_INPUTS : 0);
    bool unusable[QN_LONGEST_POLAR] = {false};
    uint16_t strongest[QN_LONGEST_POLAR] = {0};
    size_t count = 0;
    mark_unusable(block, unusable);
    for (size_t rank = QN_LONGEST_POLAR; rank-- > 0 && count < wanted;) {
        const uint16_t input = qn_polar_sequence[rank];
        if (input < block->length && !unusable[input]) {
            strongest[count++] = input;
            inputs[input] = QN_NODE_DATA;
        }
    }
    if (count == wanted && block->has_parity) {
        choose_parity(block, strongest, inputs);
    }
    return count == wanted;
}

bool qn_polar_construct(qn_polar_block *block, size_t data_bits, size_t sent_bits, bool has_parity)
{
    block->length = choose_length(data_bits, sent_bits);
    block->data_bits = data_bits;
    block->sent_bits = sent_bits;
    block->has_parity = has_parity;
    uint8_t *nodes = block->nodes;
    if (!choose_inputs(block, nodes + block->length)) {
        return false;
    }
    choose_sent(block);
    size_t count = 0;
    for (uint32_t input = 0; input < block->length; input++) {
        if (nodes[block->length + input] == QN_NODE_DATA) {
            block->data[count++] = input;
        }
    }
    /* Parity needs each data input in turn, so such a block has no larger data nodes. */
    for (size_t node = block->length; node-- > 1;) {
        const uint8_t left = nodes[2 * node];
        const bool alike = left == nodes[2 * node + 1] && (left == QN_NODE_FROZEN || !has_parity);
        nodes[node] = alike ? left : QN_NODE_MIXED;
    }
    return true;
}
