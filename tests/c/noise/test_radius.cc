// Drives whole sources with chosen bits in place of Philox.
#include <algorithm>
#include <cfloat>
#include <random>

#include "noise_support.h"

namespace
{
// U1's bits, first to last: high, the last 8 of low, extra, deep.
struct chosen_bits {
    uint32_t high = 0;
    uint32_t low = 0;
    uint32_t extra = 0;
    uint64_t deep = 0;
};

std::vector<chosen_bits> script;

void scripted_draws(qn_sequence sequence, uint64_t first_block, size_t blocks, uint32_t *high,
                    uint32_t *low)
{
    for (size_t i = 0; i < 2 * blocks; i++) {
        const chosen_bits &bits = script[(2 * first_block + i) % script.size()];
        const uint32_t by_part[3][2] = {{bits.high, bits.low},
                                        {bits.extra, 0},
                                        {uint32_t(bits.deep >> 32), uint32_t(bits.deep)}};
        high[i] = by_part[sequence.tag >> 12][0];
        low[i] = by_part[sequence.tag >> 12][1];
    }
}

// The angle is as near 0 as it gets, so a real sample is the radius.
chosen_bits bits_for(long double u)
{
    const auto next = [&u](int count) {
        const auto word = static_cast<uint64_t>(ldexpl(u, count));
        u = ldexpl(u, count) - static_cast<long double>(word);
        return word;
    };
    return {uint32_t(next(32)), uint32_t(next(8)), uint32_t(next(32)), next(64)};
}

owned_source scripted_source(const qnoise_source_config &config, qn_isa isa = qn_isa_in_use())
{
    static const qn_philox_kernels scripted = {scripted_draws, nullptr};
    owned_source source = make_source(config, isa);
    source->work.philox = &scripted;
    return source;
}

float first_f32(const owned_source &source)
{
    float value = 0;
    qnoise_source_reset(source.get());
    qnoise_source_fill_f32(source.get(), &value, 1);
    return value;
}

double first_f64(const owned_source &source)
{
    double value = 0;
    qnoise_source_reset(source.get());
    qnoise_source_fill_f64(source.get(), &value, 1);
    return value;
}

bool within(long double bound, long double exact, long double value)
{
    return fabsl(value / exact - 1) <= bound * (1 + fabsl(logl(exact)));
}

// Half a step of the last bit that the precision reads is part of U1.
long double log_u(const chosen_bits &bits, bool single)
{
    const long double head = bits.high * 0x1p-32L + (bits.low & 0xFF) * 0x1p-40L;
    long double tail = single ? 0x1p-41L : (bits.extra + 0.5L) * 0x1p-72L;
    if (bits.high < 1 << 16) {
        tail = bits.extra * 0x1p-72L + (static_cast<long double>(bits.deep) + 0.5L) * 0x1p-136L;
    }
    return head > 0.5 ? log1pl((head - 1) + tail) : logl(head + tail);
}

// Log-uniform towards 0 down to 2^-100, and towards 1 up to 1 - 2^-40.
void script_both_ends(size_t count)
{
    std::mt19937_64 random(3);
    std::uniform_real_distribution<double> unit;
    script.clear();
    for (size_t i = 0; i < count; i++) {
        const long double small = exp2l(-unit(random) * (i % 4 ? 20 : 100));
        script.push_back(bits_for(i % 3 ? small : 1 - exp2l(-unit(random) * 40)));
    }
}
} // namespace

TEST_GROUP(radius){};

TEST(radius, matches_the_reference_table_down_to_2_to_the_minus_64)
{
    for (const auto &row : reference_rows("radius.csv")) {
        const double expected = std::stod(row[2]);
        script = {bits_for(exp2l(std::stod(row[1])))};
        for (const qn_isa isa : available_isas()) {
            const owned_source source = scripted_source(shaped(std::stod(row[0])), isa);
            CHECK(within(2e-15, expected, first_f64(source)));
            const float single = first_f32(source);
            CHECK(expected > FLT_MAX ? single == FLT_MAX : within(1e-6, expected, single));
            CHECK_EQUAL(expected > FLT_MAX ? 1 : 0, qnoise_source_saturated(source.get()));
        }
    }
}

TEST(radius, keeps_its_error_bound_at_every_kappa)
{
    script_both_ends(12000);
    std::vector<float> singles(script.size());
    std::vector<double> doubles(script.size());
    for (const double kappa :
         {-1.0, -0.5, -1e-3, -1e-12, -1e-30, 0.0,  1e-19, 1e-12, 1e-6, 0.1, 0.25,
          1.0,  3.5,  3.6,   7.0,    12.0,   16.0, 16.5,  100.0, 1e4,  1e6}) {
        const owned_source source = scripted_source(shaped(kappa));
        qnoise_source_fill_f32(source.get(), singles.data(), singles.size());
        const uint64_t saturated = qnoise_source_saturated(source.get());
        qnoise_source_reset(source.get());
        qnoise_source_fill_f64(source.get(), doubles.data(), doubles.size());
        uint64_t beyond = 0;
        for (size_t i = 0; i < script.size(); i++) {
            const long double single = exact_radius(log_u(script[i], kappa <= 16), kappa);
            const long double full = exact_radius(log_u(script[i], false), kappa);
            beyond += single > FLT_MAX;
            CHECK(single > FLT_MAX ? singles[i] == FLT_MAX : within(1e-6, single, singles[i]));
            CHECK(full > DBL_MAX ? doubles[i] == DBL_MAX : within(5e-15, full, doubles[i]));
        }
        CHECK_EQUAL(beyond, saturated);
    }
}

TEST(radius, the_error_bound_catches_the_formula_written_directly_in_float)
{
    const float naive = std::sqrt((std::pow(0.3F, -2 * 1e-5F) - 1) / 1e-5F);
    CHECK_FALSE(within(1e-6, exact_radius(logl(0.3F), 1e-5F), naive));
}

TEST(radius, all_bits_zero_is_2_to_the_minus_137)
{
    script = {chosen_bits{}};
    CHECK(within(1e-6, exact_radius(-137 * M_LN2l, 0), first_f32(scripted_source(shaped(0)))));
}

TEST(radius, a_small_scale_brings_a_huge_radius_back_into_range)
{
    script = {bits_for(0x1p-24L)};
    const long double log_u = -24 * M_LN2l;
    CHECK(within(1e-6, 1e-20L * exact_radius(log_u, 7),
                 first_f32(scripted_source(shaped(7, 1e-20)))));
    CHECK(within(2e-15, 1e-300L * exact_radius(log_u, 60),
                 first_f64(scripted_source(shaped(60, 1e-300)))));
}

TEST(radius, a_small_cosine_brings_a_huge_radius_back_into_range)
{
    script = {bits_for(0x1p-20L)};
    script[0].low |= 0x3FFFFF00;
    const owned_source source = scripted_source(shaped(7));
    const long double radius = exact_radius(-20 * M_LN2l, 7);
    CHECK(radius > FLT_MAX);
    CHECK(within(1e-6, radius * sinl(2 * M_PIl * 0x1p-24L), first_f32(source)));
    CHECK_EQUAL(0, qnoise_source_saturated(source.get()));
}

TEST(radius, uniform_noise_stays_within_its_scale)
{
    script_both_ends(3000);
    for (size_t i = 0; i < script.size(); i++) {
        script[i].low |= static_cast<uint32_t>(i) << 8;
    }
    std::vector<float> noise(script.size());
    qnoise_source_fill_f32(scripted_source(shaped(-1)).get(), noise.data(), noise.size());
    CHECK(*std::max_element(noise.begin(), noise.end()) == 1);
}
