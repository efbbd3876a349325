#include "scratch_folder.h"

#include <qnoise/results.h>

#include <cstring>
#include <memory>
#include <random>

#include "sweep_support.h"

namespace
{

using store_owner = std::unique_ptr<qnoise_ber_store, void (*)(qnoise_ber_store *)>;

const double KAPPAS[] = {0, 0.25};
const double EBN0S[] = {0.1, 7};

qnoise_ber_config small_sweep()
{
    qnoise_ber_config config = qnoise_ber_defaults();
    config.mod = "qpsk";
    config.kappa = KAPPAS;
    config.kappa_count = 2;
    config.ebn0 = EBN0S;
    config.ebn0_count = 2;
    config.errors = 2000;
    config.max_bits = 1000000;
    config.seed = UINT64_MAX;
    return config;
}

qnoise_status try_open(const std::string &path, bool resume, bool force,
                       const qnoise_ber_config &config = small_sweep())
{
    const sweep_owner sweep = make_sweep(config);
    qnoise_ber_store *store = nullptr;
    const qnoise_status status =
        qnoise_ber_store_open(sweep.get(), path.c_str(), resume, force, &store);
    qnoise_ber_store_close(store);
    return status;
}

qnoise_status count_down(void *batches_left)
{
    return --*static_cast<long *>(batches_left) > 0 ? QNOISE_OK : QNOISE_ERROR_INTERRUPTED;
}

// Returns whether the sweep came to its end within that many batches.
bool run_into(const std::string &path, long batches, bool force = false,
              const qnoise_ber_config &config = small_sweep())
{
    const sweep_owner sweep = make_sweep(config);
    qnoise_ber_store *store = nullptr;
    CHECK_OK(qnoise_ber_store_open(sweep.get(), path.c_str(), !force, force, &store));
    const store_owner owner(store, qnoise_ber_store_close);
    qnoise_ber_run(sweep.get(), 1, count_down, &batches, 60);
    CHECK_OK(qnoise_ber_store_finish(store));
    return qnoise_ber_settled_count(sweep.get()) == qnoise_ber_point_count(sweep.get());
}

// Everything but the times, which differ from run to run.
std::string outcome(const std::string &path)
{
    qnoise_results *results = nullptr;
    CHECK_OK(qnoise_results_read(path.c_str(), &results));
    std::ostringstream text;
    text << std::hexfloat;
    for (size_t i = 0; const qnoise_ber_row *row = qnoise_results_row(results, i); i++) {
        text << row->kappa << ' ' << row->ebn0_db << ' ' << row->bits << ' ' << row->bit_errors
             << ' ' << row->frame_errors << ' ' << row->symbol_errors << ' ' << row->ber << ' '
             << row->ber_lo << ' ' << row->ber_hi << ' ' << row->stop << '\n';
    }
    qnoise_results_destroy(results);
    return text.str();
}

std::string replaced(std::string text, const std::string &from, const std::string &to)
{
    CHECK(text.find(from) != std::string::npos);
    return text.replace(text.find(from), from.size(), to);
}

bool same_real(double a, double b)
{
    return a == b || (std::isnan(a) && std::isnan(b));
}

} // namespace

TEST_GROUP(results)
{
    scratch_folder folder;
    std::string csv = folder.path("r.csv");
};

TEST(results, both_formats_read_back_exactly)
{
    const sweep_owner sweep = make_sweep(small_sweep());
    CHECK_OK(qnoise_ber_run(sweep.get(), 1, nullptr, nullptr, 1));
    for (const qnoise_results_format format : {QNOISE_RESULTS_CSV, QNOISE_RESULTS_JSON}) {
        qnoise_results *results = nullptr;
        CHECK_OK(qnoise_results_from_sweep(sweep.get(), &results));
        CHECK_OK(qnoise_results_write(results, format, csv.c_str()));
        qnoise_results_destroy(results);
        CHECK_OK(qnoise_results_read(csv.c_str(), &results));
        STRCMP_EQUAL("18446744073709551615", qnoise_results_parameter(results, "seed"));
        STRCMP_EQUAL("0.1 7", qnoise_results_parameter(results, "ebn0"));
        POINTERS_EQUAL(nullptr, qnoise_results_parameter(results, "noise_file"));
        for (size_t i = 0; i < 4; i++) {
            const qnoise_ber_row *made = qnoise_ber_point_row(sweep.get(), i);
            const qnoise_ber_row *read = qnoise_results_row(results, i);
            using row = qnoise_ber_row;
            for (auto text : {&row::mod, &row::code, &row::receiver, &row::snr_def, &row::stop}) {
                STRCMP_EQUAL(made->*text, read->*text);
            }
            for (auto count : {&row::bits, &row::bit_errors, &row::frames, &row::frame_errors,
                               &row::symbols, &row::symbol_errors}) {
                CHECK_EQUAL(made->*count, read->*count);
            }
            for (auto real : {&row::kappa, &row::ebn0_db, &row::esn0_db, &row::ber, &row::ber_lo,
                              &row::ber_hi, &row::fer, &row::ser, &row::ber_theory, &row::weight,
                              &row::noise_passes, &row::seconds}) {
                CHECK(same_real(made->*real, read->*real));
            }
        }
        POINTERS_EQUAL(nullptr, qnoise_results_row(results, 4));
        qnoise_results_destroy(results);
    }
}

TEST(results, a_sweep_stopped_anywhere_resumes_to_the_same_rows_and_leaves_no_checkpoint)
{
    CHECK(run_into(csv, 1000000));
    std::mt19937 random(5);
    for (const char *name : {"broken.csv", "broken.json"}) {
        int stops = 0;
        int inside_a_point = 0;
        while (!run_into(folder.path(name), 1 + static_cast<long>(random() % 3))) {
            inside_a_point +=
                folder.contents(name + std::string(".checkpoint")).find("\"units\"") !=
                std::string::npos;
            CHECK(++stops < 1000);
        }
        CHECK(inside_a_point > 0);
        STRCMP_EQUAL(outcome(csv).c_str(), outcome(folder.path(name)).c_str());
    }
    LONGS_EQUAL(3, folder.file_count());
    CHECK_EQUAL('{', folder.contents("broken.json")[0]);
}

TEST(results, a_checkpoint_older_or_newer_than_the_results_gives_the_same_rows)
{
    CHECK(run_into(folder.path("whole.csv"), 1000000));
    CHECK_FALSE(run_into(csv, 1));
    const std::string early[] = {folder.contents("r.csv"), folder.contents("r.csv.checkpoint")};
    while (outcome(csv).find("bits") == std::string::npos) {
        CHECK_FALSE(run_into(csv, 1));
    }
    const std::string late[] = {folder.contents("r.csv"), folder.contents("r.csv.checkpoint")};
    for (const bool checkpoint_is_older : {true, false}) {
        folder.save("r.csv", (checkpoint_is_older ? late : early)[0]);
        folder.save("r.csv.checkpoint", (checkpoint_is_older ? early : late)[1]);
        CHECK(run_into(csv, 1000000));
        STRCMP_EQUAL(outcome(folder.path("whole.csv")).c_str(), outcome(csv).c_str());
    }
}

TEST(results, existing_files_are_kept_until_a_forced_sweep_saves)
{
    CHECK_FALSE(run_into(csv, 2));
    const std::string old = folder.contents("r.csv");
    CHECK_REFUSED(try_open(csv, false, false), "r.csv exists already");
    CHECK_REFUSED(try_open(csv, true, true), "not both");
    CHECK_OK(try_open(csv, false, true));
    STRCMP_EQUAL(old.c_str(), folder.contents("r.csv").c_str());
    folder.save("r.csv", "");
    CHECK_REFUSED(try_open(csv, false, false), "r.csv.checkpoint exists already");

    qnoise_ber_config other = small_sweep();
    other.seed = 3;
    CHECK_FALSE(run_into(csv, 1, true, other));
    CHECK_OK(try_open(csv, true, false, other));
}

TEST(results, a_file_has_one_sweep_at_a_time_and_a_leftover_lock_stops_none)
{
    folder.save("r.csv.sweep-lock", "");
    std::filesystem::create_symlink(csv, folder.path("link.csv"));
    const sweep_owner sweep = make_sweep(small_sweep());
    qnoise_ber_store *store = nullptr;
    CHECK_OK(qnoise_ber_store_open(sweep.get(), csv.c_str(), false, false, &store));
    store_owner owner(store, qnoise_ber_store_close);
    for (const std::string &path : {csv, folder.path("link.csv")}) {
        for (const int flags : {0, 1, 2}) {
            LONGS_EQUAL(QNOISE_ERROR_IO, try_open(path, flags == 1, flags == 2));
            STRCMP_CONTAINS("another sweep is writing", qnoise_last_error());
        }
    }
    CHECK_OK(try_open(folder.path("other.csv"), false, false));
    owner.reset();
    CHECK_OK(try_open(csv, false, false));
    LONGS_EQUAL(1, folder.file_count());
}

TEST(results, resuming_names_the_parameter_that_differs)
{
    CHECK_FALSE(run_into(csv, 2));
    qnoise_ber_config other = small_sweep();
    other.kappa_count = 1;
    CHECK_REFUSED(try_open(csv, true, false, other), "kappa is 0 0.25 there, and 0 here");
    folder.save("r.csv", "# burst_gap = 3\n" + folder.contents("r.csv"));
    CHECK_REFUSED(try_open(csv, true, false), "burst_gap is 3 there, and not set here");

    folder.save("r.csv", "");
    other = small_sweep();
    other.seed--;
    CHECK_REFUSED(try_open(csv, true, false, other),
                  "r.csv.checkpoint, which was made with other parameters: seed is "
                  "18446744073709551615 there, and 18446744073709551614 here");
}

TEST(results, rounded_or_damaged_files_are_not_resumed)
{
    CHECK(run_into(csv, 1000000));
    const std::string whole = folder.contents("r.csv");
    for (const char *bits : {",1.00045E+06,", ",1001472,"}) {
        folder.save("r.csv", replaced(whole, ",1000448,", bits));
        CHECK_FAILS(QNOISE_ERROR_DATA, try_open(csv, true, false), "changed or rounded");
    }
    folder.save("r.csv", whole);
    folder.save("r.csv.checkpoint", "{\"format\": \"qnoise-ber-che");
    CHECK_FAILS(QNOISE_ERROR_DATA, try_open(csv, true, false), "delete that file");
}

TEST(results, a_target_that_cannot_be_used_fails_before_the_sweep_runs)
{
    CHECK_FAILS(QNOISE_ERROR_IO, try_open(folder.path("no/r.csv"), false, false), "No such file");
    CHECK_FAILS(QNOISE_ERROR_IO, try_open(folder.path(""), false, false), "Is a directory");
    CHECK_REFUSED(try_open("/dev/null", true, false), "only a regular file can be resumed");
    CHECK_OK(try_open(csv, false, false));
    LONGS_EQUAL(0, folder.file_count());
}
