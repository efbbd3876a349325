#include <Random123/philox.h>

#include <cstring>
#include <random>

#include "noise_support.h"

namespace
{
philox4x32_ctr_t reference_block(qn_sequence sequence, uint64_t block)
{
    return philox4x32_R(10,
                        {{uint32_t(block), uint32_t(block >> 32), sequence.stream, sequence.tag}},
                        {{uint32_t(sequence.seed), uint32_t(sequence.seed >> 32)}});
}
} // namespace

TEST_GROUP(philox){};

TEST(philox, every_kernel_matches_random123_at_every_length)
{
    std::mt19937_64 random(1);
    for (const qn_isa isa : available_isas()) {
        for (size_t blocks = 0; blocks <= 300; blocks++) {
            const qn_sequence sequence = {random(), uint32_t(random()), uint32_t(random())};
            const uint64_t first = random() & ~UINT64_C(0x1000);
            std::vector<uint32_t> words(4 * blocks + 1, 7);
            qn_philox_for(isa)->words(sequence, first, blocks, words.data());
            for (size_t i = 0; i < blocks; i++) {
                MEMCMP_EQUAL(reference_block(sequence, first + i).v, &words[4 * i], 16);
            }
            CHECK_EQUAL(7, words.back());
        }
    }
}

TEST(philox, single_draws_are_halves_of_blocks)
{
    const qn_sequence sequence = {0x0123456789ABCDEF, 5, 0x03001002};
    for (const uint64_t index : {UINT64_C(0), UINT64_C(1), UINT64_C(1) << 40, UINT64_MAX}) {
        uint32_t draw[2];
        qn_philox_draw(sequence, index, &draw[0], &draw[1]);
        MEMCMP_EQUAL(reference_block(sequence, index / 2).v + 2 * (index % 2), draw, sizeof draw);
    }
}

TEST(philox, public_bits_carry_into_the_second_counter_word_and_wrap)
{
    for (const uint64_t first : {UINT64_C(0xFFFFFFF0), UINT64_MAX - 20}) {
        uint32_t words[200];
        qnoise_random_bits(9, 3, QNOISE_DOMAIN_DATA, first, 50, words);
        for (size_t i = 0; i < 50; i++) {
            MEMCMP_EQUAL(reference_block({9, 3, 4 << 24}, first + i).v, &words[4 * i], 16);
        }
    }
}

TEST(philox, a_sample_is_the_papers_formula_on_the_documented_bits)
{
    qnoise_source_config config = shaped(0.25, std::sqrt(2.0));
    config.seed = UINT64_MAX - 3;
    config.stream = 12;
    const uint64_t first = (UINT64_C(1) << 33) - 500;
    const owned_source source = make_source(config);
    qnoise_source_seek(source.get(), first);
    std::vector<qnoise_cf64> noise(1000);
    qnoise_source_fill_cf64(source.get(), noise.data(), noise.size());
    for (uint64_t n = first; n < first + noise.size(); n++) {
        const philox4x32_ctr_t base = reference_block({config.seed, 12, 0}, n / 2);
        const philox4x32_ctr_t extra = reference_block({config.seed, 12, 1 << 12}, n / 2);
        const size_t at = 2 * (n % 2);
        const long double u1 = base.v[at] * 0x1p-32L + (base.v[at + 1] & 0xFF) * 0x1p-40L +
                               (extra.v[at] + 0.5L) * 0x1p-72L;
        const long double u2 =
            (base.v[at + 1] >> 8) * 0x1p-24L + ((extra.v[at + 1] >> 4) + 0.5L) * 0x1p-52L;
        const std::complex<long double> expected =
            std::polar(exact_radius(logl(u1), 0.25), 2 * M_PIl * u2);
        CHECK(std::abs(std::complex<long double>(noise[n - first]) / expected - 1.0L) < 2e-15);
    }
}
