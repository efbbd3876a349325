// The receivers that own memory, at sizes that are not multiples of a register or a window.
#include <qnoise/estimator.h>
#include <qnoise/limiter.h>
#include <qnoise/ofdm_receiver.h>
#include <qnoise/tracker.h>

#include <algorithm>
#include <memory>

#include "support.h"

namespace
{
using samples = std::vector<qnoise_cf32>;

template <typename Object, typename Config>
auto make(qnoise_status (*create)(const Config *, Object **), const Config &config,
          void (*destroy)(Object *))
{
    Object *made = nullptr;
    CHECK_OK(create(&config, &made));
    return std::unique_ptr<Object, void (*)(Object *)>(made, destroy);
}

samples noise(size_t count, double kappa, double scale)
{
    qnoise_source_config config = qnoise_source_defaults();
    config.kappa = kappa;
    config.scale = scale;
    samples made(count);
    qnoise_source_fill_cf32(make(qnoise_source_create, config, qnoise_source_destroy).get(),
                            made.data(), count);
    return made;
}

const float *values(const samples &in, size_t first = 0)
{
    return reinterpret_cast<const float *>(in.data() + first);
}
} // namespace

TEST_GROUP(receiver_objects){};

TEST(receiver_objects, a_copy_of_a_tracker_streams_what_the_first_gives_for_a_frame)
{
    const double pulse[] = {0.3, 0.8, 0.5, -0.1, 0.05};
    const samples sample = noise(700, 0.3, 1);
    qnoise_recording *recording = nullptr;
    CHECK_OK(qnoise_recording_create_cf32(sample.data(), sample.size(), &recording));
    qnoise_tracker_config config = qnoise_tracker_defaults();
    config.mod = "psk8";
    config.recording = recording;
    config.pulse = pulse;
    config.pulse_length = 5;
    config.sps = 2;
    const auto first = make(qnoise_tracker_create, config, qnoise_tracker_destroy);
    qnoise_recording_destroy(recording);
    const auto copy = make(qnoise_tracker_copy, *first, qnoise_tracker_destroy);

    for (const size_t symbols : {1, 153, 2400}) {
        const samples in = noise(2 * symbols + 3, 1, 1);
        std::vector<float> whole(3 * symbols);
        std::vector<float> pieces(3 * symbols);
        qnoise_tracker_llr(first.get(), values(in), nullptr, whole.data(), symbols);
        size_t read = 0;
        for (size_t written = 0; written < in.size();) {
            written +=
                qnoise_tracker_write(copy.get(), values(in, written), nullptr, in.size() - written);
            read += qnoise_tracker_read(copy.get(), pieces.data() + 3 * read,
                                        std::min<size_t>(99, symbols - read));
        }
        qnoise_tracker_end(copy.get());
        read += qnoise_tracker_read(copy.get(), pieces.data() + 3 * read, symbols - read);
        UNSIGNED_LONGS_EQUAL(symbols, read);
        CHECK_TRUE(whole == pieces);
    }
}

TEST(receiver_objects, a_demapper_changes_its_law_and_a_refusal_changes_nothing)
{
    qnoise_demapper_config config = qnoise_demapper_defaults();
    config.mod = "qam64";
    config.law.law = QNOISE_LAW_BERNOULLI;
    config.law.impulse_prob = 0.1;
    config.law.impulse_db = 20;
    const auto demapper = make(qnoise_demapper_create, config, qnoise_demapper_destroy);
    const samples in = noise(13, 3, 1);
    const auto llrs = [&] {
        std::vector<float> out(6 * in.size());
        qnoise_demapper_llr_cf32(demapper.get(), in.data(), nullptr, out.data(), in.size());
        return out;
    };
    const auto before = llrs();
    qnoise_demapper_config other = config;
    other.law.impulse_prob = 2;
    CHECK_REFUSED(qnoise_demapper_configure(demapper.get(), &other), "impulse_prob");
    CHECK_TRUE(llrs() == before);
    other.law = qnoise_law_defaults();
    for (const auto *next : {&config, &other, &config}) {
        CHECK_OK(qnoise_demapper_configure(demapper.get(), next));
        CHECK_EQUAL(next == &config, llrs() == before);
    }
}

TEST(receiver_objects, the_iterative_receiver_cleans_a_symbol_of_any_size)
{
    for (const size_t size : {17, 48, 101}) {
        const std::vector<uint8_t> pilots(size, QNOISE_CARRIER_PILOT);
        qnoise_iterative_config config = qnoise_iterative_defaults();
        config.size = size;
        config.kappa = 1;
        config.scale = 0.01;
        samples in(size);
        in[0] = std::sqrt(static_cast<float>(size)); // 1 on every carrier
        in[5] = 1000;
        samples out(size);
        float variance = 0;
        qnoise_iterative_run(make(qnoise_iterative_create, config, qnoise_iterative_destroy).get(),
                             in.data(), nullptr, pilots.data(), out.data(), &variance);
        CHECK_TRUE(
            std::all_of(out.begin(), out.end(), [](auto x) { return std::abs(x - 1.0F) < 0.01F; }));
    }
}

TEST(receiver_objects, a_measuring_limiter_does_not_depend_on_call_sizes)
{
    qnoise_stream_limiter_config config = qnoise_stream_limiter_defaults();
    config.measure_peak = true;
    const auto at_once = make(qnoise_stream_limiter_create, config, qnoise_stream_limiter_destroy);
    const auto in_turn = make(qnoise_stream_limiter_create, config, qnoise_stream_limiter_destroy);
    samples pieces = noise(3000, 0.5, 7);
    samples whole(pieces.size());
    qnoise_stream_limiter_run_cf32(at_once.get(), pieces.data(), whole.data(), whole.size());
    for (size_t done = 0, size = 0; done < pieces.size(); done += size) {
        size = std::min(size + 1, pieces.size() - done);
        qnoise_stream_limiter_run_cf32(in_turn.get(), &pieces[done], &pieces[done], size);
    }
    CHECK_TRUE(whole == pieces);
    CHECK_TRUE(qnoise_stream_limiter_limited(in_turn.get()) > 0);
}

TEST(receiver_objects, an_estimate_of_bounded_noise_is_made_safe_for_a_demapper)
{
    qnoise_estimator_config config = qnoise_estimator_defaults();
    config.length = 4000;
    config.skip = 10;
    const auto estimator = make(qnoise_estimator_create, config, qnoise_estimator_destroy);
    const samples in = noise(8010, -0.25, 2);
    for (const size_t expected : {4000, 4010}) {
        UNSIGNED_LONGS_EQUAL(expected,
                             qnoise_estimator_add(estimator.get(), values(in), in.size()));
        CHECK_TRUE(qnoise_estimator_is_full(estimator.get()));
        qnoise_estimate estimate;
        CHECK_OK(qnoise_estimator_finish(estimator.get(), &estimate));
        DOUBLES_EQUAL(-0.25, estimate.kappa, 0.03);
        DOUBLES_EQUAL(0, estimate.safe_kappa, 0);
        DOUBLES_EQUAL(2 / std::sqrt(1.5), estimate.safe_scale, 0.05);
    }
}

TEST(receiver_objects, an_estimator_thins_a_window_that_is_too_long_to_keep)
{
    qnoise_estimator_config config = qnoise_estimator_defaults();
    config.length = (1 << 18) + 1;
    config.mod = "bpsk";
    const auto estimator = make(qnoise_estimator_create, config, qnoise_estimator_destroy);
    samples in = noise(4001, 0.5, 0.2);
    for (size_t n = 0; n < in.size(); n++) {
        in[n] += n % 3 ? 1 : -1;
    }
    while (!qnoise_estimator_is_full(estimator.get())) {
        qnoise_estimator_add(estimator.get(), values(in), in.size());
    }
    qnoise_estimate estimate;
    CHECK_OK(qnoise_estimator_finish(estimator.get(), &estimate));
    DOUBLES_EQUAL(0.5, estimate.kappa, 0.06);
    DOUBLES_EQUAL(0.2, estimate.scale, 0.01);
}
