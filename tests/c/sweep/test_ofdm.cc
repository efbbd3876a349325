#include "sweep_support.h"

namespace
{
std::vector<uint64_t> errors_on(const qnoise_ber_config &config, size_t threads)
{
    const sweep_owner sweep = make_sweep(config);
    CHECK_OK(qnoise_ber_run(sweep.get(), threads, nullptr, nullptr, 0));
    std::vector<uint64_t> errors;
    for (size_t point = 0; point < qnoise_ber_point_count(sweep.get()); point++) {
        errors.push_back(qnoise_ber_point_row(sweep.get(), point)->bit_errors);
    }
    return errors;
}
} // namespace

TEST_GROUP(ofdm){};

TEST(ofdm, awkward_sizes_and_channels_count_the_same_on_any_number_of_threads)
{
    const double kappa = 0.5;
    const double ebn0 = 5;
    const qnoise_cf64 taps[40] = {1, 0, 0.3, 0, 0, 0.2};
    const qnoise_ofdm_config shapes[] = {{16, 0, 0, 0}, {17, 17, 3, 2}, {60, 3, 59, 7}};
    for (const qnoise_ofdm_config &shape : shapes) {
        qnoise_ber_config config = qnoise_ber_defaults();
        config.ofdm = shape;
        config.mod = "qam16";
        config.code = "none,v27";
        config.receiver = "gaussian,clip,iterative";
        config.kappa = &kappa;
        config.ebn0 = &ebn0;
        config.kappa_count = config.ebn0_count = 1;
        config.frame_bits = 200;
        config.max_bits = 1000;
        config.taps = taps;
        config.tap_count = shape.size == 16 ? 40 : 0;
        config.fading.path_delays[1] = 2.5;
        config.fading.path_delay_count = shape.size == 17 ? 0 : 2;
        config.noise.slope = shape.size == 60 ? -1 : NAN;
        const std::vector<uint64_t> alone = errors_on(config, 1);
        CHECK(alone[0] > 0 && alone == errors_on(config, 2));
    }
}
