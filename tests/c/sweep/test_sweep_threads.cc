#include <qnoise/ber_tasks.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "sweep_support.h"

namespace
{
const double kappas[] = {0, 0.5};
const double ebn0s[] = {2, 9};

qnoise_ber_config small_sweep(const char *mod = "qpsk", const char *code = "none")
{
    qnoise_ber_config config = qnoise_ber_defaults();
    config.mod = mod;
    config.code = code;
    config.kappa = kappas;
    config.kappa_count = 2;
    config.ebn0 = ebn0s;
    config.ebn0_count = 2;
    config.frame_bits = 64;
    config.errors = 100;
    config.max_bits = 4000;
    return config;
}

std::vector<double> counts_of(const sweep_owner &sweep)
{
    std::vector<double> counts;
    LONGS_EQUAL(qnoise_ber_point_count(sweep.get()), qnoise_ber_settled_count(sweep.get()));
    for (size_t point = 0; point < qnoise_ber_point_count(sweep.get()); point++) {
        const qnoise_ber_row *row = qnoise_ber_point_row(sweep.get(), point);
        counts.insert(counts.end(), {double(row->bits), row->ber, row->ber_lo, row->ber_hi});
    }
    CHECK(counts[1] > 0);
    return counts;
}

std::vector<double> counts_on(const qnoise_ber_config &config, size_t threads)
{
    const sweep_owner sweep = make_sweep(config);
    CHECK_OK(qnoise_ber_run(sweep.get(), threads, nullptr, nullptr, 0));
    return counts_of(sweep);
}

qnoise_status seeded_link(void *context, qnoise_ber_trial *trial)
{
    trial->bits = 50 + trial->seed % 7;
    trial->bit_errors = --*static_cast<std::atomic<int> *>(context) == 0 ? 99 : trial->seed % 5;
    return QNOISE_OK;
}
} // namespace

TEST_GROUP(sweep_threads){};

TEST(sweep_threads, every_kind_of_link_counts_the_same_on_any_number_of_threads)
{
    qnoise_ber_config coded = small_sweep("psk8", "h74,g2412,v27,v29,rs8");
    coded.interleaver = "random";
    qnoise_ber_config shaped = small_sweep("qam16,dpsk4");
    shaped.receiver = "clip,exact";
    shaped.sps = 3;
    shaped.burst = 100;
    shaped.mult_scale = 0.5;
    qnoise_ber_config rare = small_sweep("apsk16");
    rare.method = "rare";
    rare.max_bits = 100000;
    for (const qnoise_ber_config &config : {coded, shaped, rare}) {
        const std::vector<double> on_four = counts_on(config, 4);
        CHECK(on_four == counts_on(config, 1));
    }
}

TEST(sweep_threads, two_sweeps_run_side_by_side)
{
    const qnoise_ber_config config = small_sweep("qam16", "h128");
    const sweep_owner other = make_sweep(config);
    std::thread beside([&] { qnoise_ber_run(other.get(), 2, nullptr, nullptr, 0); });
    const std::vector<double> here = counts_on(config, 2);
    beside.join();
    CHECK(here == counts_of(other));
}

TEST(sweep_threads, a_run_stopped_at_every_watch_ends_with_the_same_counts)
{
    const sweep_owner sweep = make_sweep(small_sweep());
    const auto stop = [](void *) { return QNOISE_ERROR_INTERRUPTED; };
    CHECK(qnoise_ber_seconds_left(sweep.get()) < 0);
    while (qnoise_ber_current_row(sweep.get())) {
        LONGS_EQUAL(QNOISE_ERROR_INTERRUPTED, qnoise_ber_run(sweep.get(), 2, stop, nullptr, 1));
    }
    CHECK(counts_of(sweep) == counts_on(small_sweep(), 1));
    DOUBLES_EQUAL(0, qnoise_ber_seconds_left(sweep.get()), 0);
}

TEST(sweep_threads, tasks_may_come_back_in_reverse_order_and_twice)
{
    const sweep_owner leader = make_sweep(small_sweep());
    const sweep_owner follower = make_sweep(small_sweep());
    qnoise_ber_pool *pool = nullptr;
    CHECK_OK(qnoise_ber_pool_create(follower.get(), 3, &pool));
    while (qnoise_ber_current_row(leader.get())) {
        std::vector<qnoise_ber_task> tasks;
        qnoise_ber_task task;
        for (bool found = true; found && qnoise_ber_pool_room(pool) > 0;) {
            CHECK_OK(qnoise_ber_take_task(leader.get(), &task, &found));
            if (found) {
                CHECK_OK(qnoise_ber_pool_submit(pool, &task));
                tasks.push_back(task);
            }
        }
        for (qnoise_ber_task &result : tasks) {
            bool found = false;
            CHECK_OK(qnoise_ber_pool_collect(pool, 60, &result, &found));
            CHECK(found);
        }
        std::for_each(tasks.rbegin(), tasks.rend(), [&](const qnoise_ber_task &result) {
            qnoise_ber_return_task(leader.get(), &result);
            qnoise_ber_return_task(leader.get(), &result);
        });
    }
    qnoise_ber_pool_destroy(pool);
    CHECK(counts_of(leader) == counts_on(small_sweep(), 1));
}

TEST(sweep_threads, a_link_that_fails_on_a_worker_is_reported_and_can_be_run_again)
{
    std::atomic<int> calls_until_failure{20};
    qnoise_ber_config config = small_sweep("mine");
    config.link = seeded_link;
    config.link_context = &calls_until_failure;
    const sweep_owner sweep = make_sweep(config);
    CHECK_REFUSED(qnoise_ber_run(sweep.get(), 3, nullptr, nullptr, 0), "the link's bit_errors");
    CHECK_OK(qnoise_ber_run(sweep.get(), 3, nullptr, nullptr, 0));
    CHECK(counts_of(sweep) == counts_on(config, 0));
}

TEST(sweep_threads, a_recording_lives_as_long_as_its_sweep)
{
    std::vector<float> noise(500);
    for (size_t n = 0; n < noise.size(); n++) {
        noise[n] = std::tan(float(n));
    }
    qnoise_recording *recording = nullptr;
    CHECK_OK(qnoise_recording_create_f32(noise.data(), noise.size(), &recording));
    CHECK(qnoise_recording_is_real(recording));
    DOUBLES_EQUAL(1, qnoise_recording_kappa(recording), 0.05); // the tangent of a uniform angle
    DOUBLES_EQUAL(1, qnoise_recording_scale(recording), 0.05);
    qnoise_ber_config config = small_sweep();
    config.kappa_count = 0;
    config.recording = recording;
    const std::vector<double> expected = counts_on(config, 1);

    const sweep_owner sweep = make_sweep(config);
    qnoise_recording_destroy(recording);
    CHECK_OK(qnoise_ber_run(sweep.get(), 2, nullptr, nullptr, 0));
    CHECK(counts_of(sweep) == expected);
}
