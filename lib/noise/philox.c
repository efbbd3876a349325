#include "noise/philox.h"

void qn_philox_draw(qn_sequence sequence, uint64_t index, uint32_t *high, uint32_t *low)
{
    const uint64_t block = index / 2;
    uint32_t x[4] = {(uint32_t)block, (uint32_t)(block >> 32), sequence.stream, sequence.tag};
    for (uint32_t round = 0; round < QN_PHILOX_ROUNDS; round++) {
        const uint64_t product0 = (uint64_t)QN_PHILOX_M0 * x[0];
        const uint64_t product1 = (uint64_t)QN_PHILOX_M1 * x[2];
        x[0] = (uint32_t)(product1 >> 32) ^ x[1] ^ ((uint32_t)sequence.seed + round * QN_PHILOX_W0);
        x[1] = (uint32_t)product1;
        x[2] = (uint32_t)(product0 >> 32) ^ x[3] ^
               ((uint32_t)(sequence.seed >> 32) + round * QN_PHILOX_W1);
        x[3] = (uint32_t)product0;
    }
    *high = x[2 * (index % 2)];
    *low = x[2 * (index % 2) + 1];
}

void qnoise_random_bits(uint64_t seed, uint32_t stream, qnoise_domain domain, uint64_t first_block,
                        size_t blocks, uint32_t *words)
{
    const qn_philox_kernels *philox = qn_philox_for(qn_isa_in_use());
    while (blocks > 0) {
        const uint64_t before_carry = (UINT64_C(1) << 32) - (uint32_t)first_block;
        const size_t run = blocks < before_carry ? blocks : (size_t)before_carry;
        philox->words(qn_root_sequence(seed, stream, domain), first_block, run, words);
        first_block += run;
        words += 4 * run;
        blocks -= run;
    }
}
