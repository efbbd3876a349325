#include <algorithm>
#include <cfloat>
#include <cstring>
#include <functional>
#include <random>

#include "noise_support.h"

namespace
{
using bytes = std::vector<unsigned char>;

struct form {
    size_t value_size;
    size_t values; // 0: the config's dim
    std::function<void(qnoise_source *, void *, size_t)> call;
};

template <typename Sample>
form form_of(void (*function)(qnoise_source *, Sample *, size_t), size_t values)
{
    return {sizeof(Sample) / std::max<size_t>(values, 1), values,
            [function](qnoise_source *source, void *out, size_t count) {
                function(source, static_cast<Sample *>(out), count);
            }};
}

std::vector<form> all_forms()
{
    return {form_of(qnoise_source_fill_f32, 1),        form_of(qnoise_source_fill_f64, 1),
            form_of(qnoise_source_fill_cf32, 2),       form_of(qnoise_source_fill_cf64, 2),
            form_of(qnoise_source_add_f32, 1),         form_of(qnoise_source_add_f64, 1),
            form_of(qnoise_source_add_cf32, 2),        form_of(qnoise_source_add_cf64, 2),
            form_of(qnoise_source_fill_vector_f32, 0), form_of(qnoise_source_fill_vector_f64, 0)};
}

// The output starts `shift` values into its buffer, and nothing around it may change.
bytes draw(qnoise_source *source, const form &how, size_t count, size_t shift = 0)
{
    const size_t size = count * how.value_size * (how.values ? how.values : source->config.dim);
    bytes buffer(shift * how.value_size + size + 64, 0x3C);
    const auto start = buffer.begin() + static_cast<ptrdiff_t>(shift * how.value_size);
    const auto end = start + static_cast<ptrdiff_t>(size);
    how.call(source, &*start, count);
    CHECK(bytes(buffer.begin(), start) == bytes(shift * how.value_size, 0x3C));
    CHECK(bytes(end, buffer.end()) == bytes(64, 0x3C));
    return {start, end};
}

struct random_law {
    std::vector<double> matrix;
    qnoise_source_config config = qnoise_source_defaults();

    explicit random_law(std::mt19937_64 &random)
    {
        const auto pick = [&random](std::initializer_list<double> choices) {
            return choices.begin()[random() % choices.size()];
        };
        config.kappa = pick({-1, -0.3, -0.02, -1e-12, 0, 1e-12, 0.25, 0.6, 3.5, 7, 16, 100, 1e6});
        config.scale = pick({1, 1, 1, 0.3, 1e-9, 1e-42, 1e25, 1e38, 1e300, 0});
        config.loc = pick({0, 0, 0, -2.5, 3e38});
        config.loc2 = pick({0, 1});
        config.rho = pick({0, 0, 0.5, -1});
        config.iq = random() % 2 ? QNOISE_IQ_DEPENDENT : QNOISE_IQ_INDEPENDENT;
        config.burst = config.kappa < 0 ? 1 : uint64_t(pick({1, 1, 1, 2, 7, 16, 700, 1e12}));
        config.dim = size_t(config.kappa < -0.02 ? pick({1, 2, 2}) : pick({1, 2, 3, 4, 8, 19}));
        config.seed = random();
        if (random() % 2) {
            for (size_t i = 0; i < config.dim * config.dim; i++) {
                matrix.push_back(i % (config.dim + 1) ? 0.4 : 1 + double(i));
            }
            config.scale_matrix = matrix.data();
        }
    }
};

template <typename Value> bool all_finite(const bytes &raw)
{
    std::vector<Value> values(raw.size() / sizeof(Value));
    std::memcpy(values.data(), raw.data(), raw.size());
    return std::all_of(values.begin(), values.end(), [](Value v) { return std::isfinite(v); });
}
} // namespace

TEST_GROUP(source){};

TEST(source, bytes_do_not_depend_on_kernel_call_size_alignment_or_seeking)
{
    std::mt19937_64 random(4);
    const std::vector<form> forms = all_forms();
    const uint64_t starts[] = {0, 3, (UINT64_C(1) << 33) - 601, UINT64_MAX - 600};
    for (size_t trial = 0; trial < 500; trial++) {
        const random_law law(random);
        const form &how = forms[trial % forms.size()];
        const uint64_t start = starts[random() % 4];
        const size_t count = 1200;
        const owned_source whole = make_source(law.config, QN_ISA_GENERIC);
        qnoise_source_seek(whole.get(), start);
        const bytes expected = draw(whole.get(), how, count);
        CHECK(how.value_size == 4 ? all_finite<float>(expected) : all_finite<double>(expected));
        CHECK_EQUAL(start + count, qnoise_source_position(whole.get()));

        for (const qn_isa isa : available_isas()) {
            const owned_source split = make_source(law.config, isa);
            for (size_t end = count, run = 0; end > 0; end -= run) {
                run = std::min<size_t>(end, 1 + random() % (random() % 2 ? 20 : 700));
                qnoise_source_seek(split.get(), start + end - run);
                const bytes part = draw(split.get(), how, run, random() % 16);
                CHECK(!std::memcmp(part.data(), &expected[expected.size() / count * (end - run)],
                                   part.size()));
            }
            CHECK_EQUAL(qnoise_source_saturated(whole.get()), qnoise_source_saturated(split.get()));
        }
    }
}

TEST(source, every_length_continues_the_stream)
{
    const form how = form_of(qnoise_source_fill_cf32, 2);
    const owned_source source = make_source(shaped(0.25));
    bytes joined;
    for (size_t length = 0; length <= 520; length++) {
        const bytes part = draw(source.get(), how, length);
        joined.insert(joined.end(), part.begin(), part.end());
    }
    qnoise_source_reset(source.get());
    CHECK(joined == draw(source.get(), how, joined.size() / 8));
}

TEST(source, f32_is_the_f64_noise_rounded)
{
    std::mt19937_64 random(5);
    for (int trial = 0; trial < 150; trial++) {
        random_law law(random);
        // For a circular pair, the error is relative to the radius.
        law.config.loc = law.config.loc2 = law.config.rho = 0;
        law.config.iq = QNOISE_IQ_DEPENDENT;
        law.config.scale = std::max(law.config.scale, 1e-42);
        const owned_source source = make_source(law.config);
        std::vector<qnoise_cf32> singles(2000);
        std::vector<qnoise_cf64> doubles(singles.size());
        qnoise_source_fill_cf32(source.get(), singles.data(), singles.size());
        qnoise_source_reset(source.get());
        qnoise_source_fill_cf64(source.get(), doubles.data(), doubles.size());
        for (size_t i = 0; i < singles.size(); i++) {
            const double size = std::abs(doubles[i]);
            const double bound = 2e-6 * (1 + std::abs(std::log(size / law.config.scale)));
            CHECK(size > FLT_MAX ||
                  std::abs(qnoise_cf64(singles[i]) - doubles[i]) <= bound * size + 1e-44);
        }
    }
}

TEST(source, scale_zero_gives_exactly_the_location)
{
    for (const double kappa : {-1.0, 0.0, 7.0, 16.0, 1e6}) {
        qnoise_source_config config = shaped(kappa, 0);
        config.loc = 0.1;
        config.burst = kappa == 16 ? 3 : 1;
        const owned_source source = make_source(config);
        std::vector<float> singles(200000);
        std::vector<double> doubles(20000);
        qnoise_source_fill_f32(source.get(), singles.data(), singles.size());
        qnoise_source_fill_f64(source.get(), doubles.data(), doubles.size());
        CHECK(singles == std::vector<float>(singles.size(), 0.1F));
        CHECK(doubles == std::vector<double>(doubles.size(), 0.1));
        CHECK_EQUAL(0, qnoise_source_saturated(source.get()));
    }
}

TEST(source, adding_equals_filling_and_saturates_once)
{
    const owned_source source = make_source(shaped(1, 1e37));
    std::vector<float> noise(5000);
    qnoise_source_fill_f32(source.get(), noise.data(), noise.size());
    std::vector<float> signal(noise.size(), 3e38F);
    signal[0] = INFINITY;
    signal[1] = NAN;
    qnoise_source_reset(source.get());
    qnoise_source_add_f32(source.get(), signal.data(), signal.size());

    CHECK(std::isinf(signal[0]) && std::isnan(signal[1]));
    uint64_t saturated = 0;
    for (size_t i = 2; i < noise.size(); i++) {
        CHECK(signal[i] == std::min(3e38F + noise[i], FLT_MAX));
        saturated += signal[i] == FLT_MAX || noise[i] == -FLT_MAX;
    }
    CHECK(saturated > 100);
    CHECK_EQUAL(saturated, qnoise_source_saturated(source.get()));
}

TEST(source, configuring_keeps_the_position_and_a_refusal_changes_nothing)
{
    std::mt19937_64 random(6);
    const form how = form_of(qnoise_source_fill_vector_f32, 0);
    const owned_source source = make_source(shaped(0));
    for (uint64_t step = 0; step < 100; step++) {
        const random_law law(random);
        CHECK_OK(qnoise_source_configure(source.get(), &law.config));
        qnoise_source_config own = qnoise_source_defaults();
        qnoise_source_get_config(source.get(), &own);
        CHECK_OK(qnoise_source_configure(source.get(), &own));
        const double singular[] = {1, 1, 1, 1};
        own.dim = 2;
        own.scale_matrix = singular;
        CHECK_REFUSED(qnoise_source_configure(source.get(), &own), "positive definite");

        const owned_source fresh = make_source(law.config);
        qnoise_source_seek(fresh.get(), 50 * step);
        CHECK(draw(fresh.get(), how, 50) == draw(source.get(), how, 50));
    }
}

TEST(source, a_config_from_an_older_header_gets_defaults_for_the_rest)
{
    qnoise_source_config config;
    std::memset(&config, 0xFF, sizeof config);
    qnoise_source_config_init(&config, offsetof(qnoise_source_config, dim));
    CHECK_EQUAL(SIZE_MAX, config.dim);
    CHECK_EQUAL(1, make_source(config)->config.dim);

    qnoise_source *source = nullptr;
    const qnoise_source_config zeroed = {};
    CHECK_REFUSED(qnoise_source_create(&zeroed, &source), "qnoise_source_defaults()");
}

TEST(source, bad_parameters_are_named)
{
    qnoise_source *source = nullptr;
    const auto create = [&source](const std::function<void(qnoise_source_config &)> &change) {
        qnoise_source_config config = qnoise_source_defaults();
        change(config);
        return qnoise_source_create(&config, &source);
    };
    CHECK_REFUSED(create([](auto &c) { c.kappa = -1.5; }),
                  "kappa must be from -1 to 1000000, not -1.5");
    CHECK_REFUSED(create([](auto &c) { c.kappa = NAN; }), "not nan");
    CHECK_REFUSED(create([](auto &c) { c.scale = -1; }),
                  "scale must be a finite number, 0 or more");
    CHECK_REFUSED(create([](auto &c) { c.loc = INFINITY; }),
                  "loc must be a finite number, not inf");
    CHECK_REFUSED(create([](auto &c) { c.rho = 1.5; }), "rho must be from -1 to 1, not 1.5");
    CHECK_REFUSED(create([](auto &c) { c.burst = 0; }), "burst must be from 1");
    CHECK_REFUSED(create([](auto &c) { c.burst = 2, c.kappa = -0.5; }), "needs kappa 0 or more");
    CHECK_REFUSED(create([](auto &c) { c.dim = 4097; }), "dim must be from 1 to 4096, not 4097");
    CHECK_REFUSED(create([](auto &c) { c.dim = 4, c.kappa = -0.3; }), "at least -1/4, not -0.3");
    CHECK_REFUSED(create([](auto &c) { c.stream = UINT64_C(1) << 32; }), "stream must be from 0");
    CHECK(source == nullptr);
}
