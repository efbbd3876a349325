#include <qnoise/dist.h>
#include <qnoise/fit.h>

#include <algorithm>
#include <cstring>
#include <random>

#include "support.h"

namespace
{

std::vector<double> noise(double kappa, size_t count, uint64_t seed = 0)
{
    qnoise_source_config config = qnoise_source_defaults();
    config.kappa = kappa;
    config.seed = seed;
    qnoise_source *source = nullptr;
    CHECK_OK(qnoise_source_create(&config, &source));
    std::vector<double> values(count);
    qnoise_source_fill_f64(source, values.data(), count);
    qnoise_source_destroy(source);
    return values;
}

// Noise that is rounded, limited, blanked, stuck or shifted, in a mixture that the seed chooses.
std::vector<double> damaged_noise(unsigned seed)
{
    std::mt19937 random(seed);
    const auto pick = [&](std::vector<double> choices) {
        return choices[random() % choices.size()];
    };
    const double kappa = pick({-1, -0.5, 0, 0.3, 2, 20});
    const double step = pick({0, 0, 0.01, 0.5, 3, 30});
    const double limit = pick({INFINITY, INFINITY, 0.5, 100});
    const double blanked = pick({0, 0, 0.1, 0.9});
    const double unit = pick({1, 1e-290, 1e290});
    const double loc = pick({0, 0.3, 1e15});
    std::vector<double> values = noise(kappa, static_cast<size_t>(pick({32, 100, 1000})), seed);
    for (double &value : values) {
        value = std::clamp(step > 0 ? std::round(value / step) * step : value, -limit, 2 * limit);
        value = static_cast<double>(random() % 100) < 100 * blanked ? 0 : (value + loc) * unit;
        value = std::clamp(value, -1.79e308, 1.79e308);
    }
    return values;
}

} // namespace

TEST_GROUP(fit)
{
    qnoise_fitter *fitter = nullptr;
    qnoise_fit_result result = qnoise_fit_result_empty();

    void teardown() override
    {
        qnoise_fitter_destroy(fitter);
    }
};

TEST(fit, how_the_samples_are_split_changes_nothing_even_past_the_memory_limit)
{
    CHECK_OK(qnoise_fitter_create(true, &fitter));
    for (const size_t count : {QNOISE_FIT_MAX_VALUES / 2 + 12345, 5000}) {
        const std::vector<double> values = noise(0.25, 2 * count);
        qnoise_fit_result whole = qnoise_fit_result_empty();
        CHECK_OK(
            qnoise_fit_cf64(reinterpret_cast<const qnoise_cf64 *>(values.data()), count, &whole));
        for (size_t at = 0, piece = 0; at < count; at += piece) {
            piece = std::min(at % 9973 + 1, count - at);
            CHECK_OK(qnoise_fitter_add_f64(fitter, &values[2 * at], piece));
        }
        CHECK_OK(qnoise_fitter_finish(fitter, &result));
        MEMCMP_EQUAL(&whole, &result, sizeof whole);
        LONGS_EQUAL(count > 5000 ? QNOISE_FIT_THINNED : 0, result.warnings);
        DOUBLES_EQUAL(0.25, result.kappa, 0.04);
        DOUBLES_EQUAL(M_SQRT2, result.scale, 0.06);
    }
}

TEST(fit, a_call_with_a_nan_adds_nothing_and_a_failed_fit_leaves_the_result)
{
    CHECK_OK(qnoise_fitter_create(false, &fitter));
    const float values[] = {1, 2, NAN};
    CHECK_OK(qnoise_fitter_add_f32(fitter, values, 2));
    CHECK_FAILS(QNOISE_ERROR_DATA, qnoise_fitter_add_f32(fitter, values, 3), "sample 4");
    result.kappa = 9;
    CHECK_FAILS(QNOISE_ERROR_DATA, qnoise_fitter_finish(fitter, &result), "not 2");
    CHECK_FAILS(QNOISE_ERROR_DATA, qnoise_fitter_finish(fitter, &result), "not 0");
    DOUBLES_EQUAL(9, result.kappa, 0);
}

TEST(fit, a_shorter_result_is_not_overrun_and_an_unmade_one_is_refused)
{
    const std::vector<double> values = noise(1, 1000);
    result.struct_size = offsetof(qnoise_fit_result, kappa_se);
    result.kappa_se = -1;
    CHECK_OK(qnoise_fit_f64(values.data(), values.size(), &result));
    DOUBLES_EQUAL(1, result.kappa, 0.2);
    DOUBLES_EQUAL(-1, result.kappa_se, 0);
    result.struct_size = 0;
    CHECK_REFUSED(qnoise_fit_f64(values.data(), values.size(), &result), "qnoise_fit_result_empty");
}

TEST(fit, damaged_noise_gives_a_law_that_a_source_takes_or_a_reason)
{
    int fitted = 0;
    for (unsigned seed = 0; seed < 400; seed++) {
        const std::vector<double> values = damaged_noise(seed);
        const auto *pairs = reinterpret_cast<const qnoise_cf64 *>(values.data());
        const qnoise_status status = seed % 2
                                         ? qnoise_fit_f64(values.data(), values.size(), &result)
                                         : qnoise_fit_cf64(pairs, values.size() / 2, &result);
        if (status != QNOISE_OK) {
            LONGS_EQUAL(QNOISE_ERROR_DATA, status);
            continue;
        }
        fitted++;
        CHECK(std::isfinite(qnoise_logpdf(result.loc, result.kappa, result.loc, result.scale)));
        CHECK(result.scale > 1e-3 * result.step);
        CHECK(result.kappa_se > 0 && result.scale_se > 0 && result.loc_se > 0);
        CHECK(result.ks >= 0 && result.ks <= 1 && result.gaussian_ks <= 1);
        CHECK(result.gaussian_scale > 0 && std::isfinite(result.gaussian_loc + result.loc2));
        CHECK(std::fabs(result.burst_correlation) <= 1 && result.burst >= 1);
    }
    CHECK(fitted > 200);
}

TEST(fit, only_single_known_warnings_have_words)
{
    STRCMP_EQUAL("clipped", qnoise_fit_warning_name(QNOISE_FIT_CLIPPED));
    POINTERS_EQUAL(nullptr, qnoise_fit_warning_text(static_cast<qnoise_fit_warning>(3)));
}
