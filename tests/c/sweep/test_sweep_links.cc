// Each stage's buffers at awkward sizes, for the sanitizers.
#include <qnoise/results.h>

#include <string>
#include <vector>

#include "sweep_support.h"

namespace
{
const double ebn0s[] = {1, 12};

qnoise_ber_config odd_frames(const char *mod)
{
    qnoise_ber_config config = qnoise_ber_defaults();
    config.mod = mod;
    config.ebn0 = ebn0s;
    config.ebn0_count = 2;
    config.frame_bits = 1033;
    config.max_bits = 3000;
    return config;
}

void check_noise_matters(const qnoise_ber_config &config)
{
    const sweep_owner sweep = make_sweep(config);
    CHECK_OK(qnoise_ber_run(sweep.get(), 2, nullptr, nullptr, 0));
    for (size_t point = 0; point < qnoise_ber_point_count(sweep.get()); point += 2) {
        CHECK(qnoise_ber_point_row(sweep.get(), point)->ber >
              qnoise_ber_point_row(sweep.get(), point + 1)->ber);
    }
}
} // namespace

TEST_GROUP(sweep_links){};

TEST(sweep_links, real_sieved_and_grouped_links_run)
{
    qnoise_ber_config config = odd_frames("bpsk,ask4,psk8,points:1 1j -1j -1");
    check_noise_matters(config);
    config.code = "v27p34,nr-ldpc:101:130";
    config.interleaver = "random";
    config.receiver = "hard,exact";
    check_noise_matters(config);
}

TEST(sweep_links, the_equaliser_follows_static_and_moving_echoes)
{
    const qnoise_cf64 taps[] = {1, 0, 0.4};
    for (const uint64_t sps : {1, 3}) {
        qnoise_ber_config config = odd_frames("bpsk,dpsk4");
        config.sps = sps;
        config.taps = taps;
        config.tap_count = 3;
        check_noise_matters(config);
        config.mult_scale = 0.2;
        config.fading.doppler = 5e-5;
        check_noise_matters(config);
    }
}

TEST(sweep_links, a_sweep_keeps_its_own_copy_of_each_list)
{
    qnoise_ber_config config = odd_frames("qpsk");
    config.noise.law.law = QNOISE_LAW_K;
    config.noise.level_time = 20;
    config.receiver = "tracking";
    auto values = std::vector<double>{0.5, 2, 0.5};
    auto name = std::make_unique<std::string>("k_shape");
    auto axes = std::vector<qnoise_axis>{{name->c_str(), values.data(), values.size()}};
    config.axes = axes.data();
    config.axis_count = 1;
    const sweep_owner sweep = make_sweep(config);
    values.assign(1000, -1);
    axes.assign(1000, {});
    name.reset();
    CHECK_OK(qnoise_ber_run(sweep.get(), 2, nullptr, nullptr, 0));
    LONGS_EQUAL(4, qnoise_ber_point_count(sweep.get()));
    DOUBLES_EQUAL(2, qnoise_ber_point_row(sweep.get(), 3)->law_config.k_shape, 0);
    qnoise_results *results = nullptr;
    CHECK_OK(qnoise_results_from_sweep(sweep.get(), &results));
    STRCMP_EQUAL("0.5 2", qnoise_results_parameter(results, "k_shape"));
    qnoise_results_destroy(results);
}
