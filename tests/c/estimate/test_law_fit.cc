#include <qnoise/fit.h>

#include <algorithm>

#include "support.h"

namespace
{

std::vector<float> bernoulli_noise(size_t count)
{
    qnoise_source_config config = qnoise_source_defaults();
    config.noise.law.law = QNOISE_LAW_BERNOULLI;
    config.noise.law.impulse_prob = 0.3;
    config.noise.law.impulse_db = 30;
    qnoise_source *source = nullptr;
    CHECK_OK(qnoise_source_create(&config, &source));
    std::vector<float> values(count);
    qnoise_source_fill_f32(source, values.data(), count);
    qnoise_source_destroy(source);
    return values;
}

qnoise_law_ranking ranked(const std::vector<float> &values, bool is_complex, const char *law)
{
    qnoise_fitter *fitter = nullptr;
    qnoise_fit_result result = qnoise_fit_result_empty();
    qnoise_law_ranking ranking = qnoise_law_ranking_empty();
    CHECK_OK(qnoise_fitter_create(is_complex, &fitter));
    CHECK_OK(qnoise_fitter_add_f32(fitter, values.data(), values.size() / (is_complex ? 2 : 1)));
    CHECK_OK(qnoise_fitter_finish_laws(fitter, law, &result, &ranking));
    qnoise_fitter_destroy(fitter);
    return ranking;
}

} // namespace

TEST_GROUP(law_fit){};

TEST(law_fit, the_ranking_holds_every_law_and_names_the_winners_parameters)
{
    const qnoise_law_ranking ranking = ranked(bernoulli_noise(20000), false, "best");
    LONGS_EQUAL(QNOISE_LAW_COUNT, ranking.count);
    std::string names;
    qnoise_law_parameter parameter;
    for (size_t i = 0; qnoise_law_fit_parameter(ranking.fits, i, &parameter); i++) {
        names += std::string(parameter.name) + " ";
    }
    STRCMP_EQUAL("impulse_prob impulse_db scale ", names.c_str());
    DOUBLES_EQUAL(30, ranking.fits[0].law.impulse_db, 0.4);
}

TEST(law_fit, a_mixture_is_found_in_quantised_and_clipped_pairs)
{
    std::vector<float> values = bernoulli_noise(20000);
    for (float &value : values) {
        value = std::clamp(std::round(value), -50.0F, 49.0F);
    }
    const qnoise_law_ranking ranking = ranked(values, true, "mixture");
    LONGS_EQUAL(2, ranking.fits[0].law.mixture_scale_count);
    DOUBLES_EQUAL(std::sqrt(1001), ranking.fits[0].law.mixture_scales[1], 1.5);
    DOUBLES_EQUAL(M_SQRT2, ranking.fits[0].scale, 0.05);
}
