#include "targets.h"

#include <qnoise/results.h>
#include <qnoise/samples.h>
#include <qnoise/text.h>

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_SAMPLES = 20000 };

#define REQUIRE(condition) require(condition, #condition)

static void require(bool holds, const char *condition)
{
    if (!holds) {
        fprintf(stderr, "broken promise: %s\nlast error: %s\n", condition, qnoise_last_error());
        abort();
    }
}

typedef struct {
    const char *folder;
    const char *text; /* ends with a zero byte, and may hold others */
    size_t size;
} fuzz_input;

typedef struct {
    char text[PATH_MAX];
} file_path;

static file_path path_of(const fuzz_input *input, const char *name)
{
    file_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", input->folder, name);
    return path;
}

static file_path save(const fuzz_input *input, const char *name)
{
    const file_path path = path_of(input, name);
    /* Truncating would make some file systems write the old contents to the disk first. */
    unlink(path.text);
    FILE *file = fopen(path.text, "wb");
    REQUIRE(file && fwrite(input->text, 1, input->size, file) == input->size && !fclose(file));
    return path;
}

/* No input this small may exhaust the memory. */
static bool accepted(qnoise_status status)
{
    REQUIRE(status == QNOISE_OK || (status != QNOISE_ERROR_MEMORY && *qnoise_last_error()));
    return status == QNOISE_OK;
}

static bool fuzz_lists(const fuzz_input *input)
{
    uint64_t whole = 0;
    double real = 0;
    if (accepted(qnoise_parse_count("count", input->text, &whole))) {
        REQUIRE(qnoise_parse_real("count", input->text, &real) == QNOISE_OK);
        REQUIRE(real == (double)whole);
    }
    accepted(qnoise_parse_seed("seed", input->text, &whole));
    double *values = NULL;
    size_t count = 0;
    if (!accepted(qnoise_parse_list("list", input->text, &values, &count))) {
        return false;
    }
    REQUIRE(count >= 1 && count <= QNOISE_MAX_LIST_LENGTH);
    const double last = values[count - 1];
    REQUIRE(qnoise_parse_real("last", qnoise_format_real(last).text, &real) == QNOISE_OK);
    REQUIRE(real == last || isnan(last));
    /* Only "nan" and "inf" have an n. */
    REQUIRE(isfinite(last) || strpbrk(input->text, "nN"));
    qnoise_free(values);
    return true;
}

static bool fuzz_taps(const fuzz_input *input)
{
    qnoise_cf64 *taps = NULL;
    size_t count = 0;
    if (!accepted(qnoise_parse_complex_list("taps", input->text, &taps, &count))) {
        return false;
    }
    const char *comma = strrchr(input->text, ',');
    qnoise_cf64 last = 0;
    REQUIRE(qnoise_parse_complex("tap", comma ? comma + 1 : input->text, &last) == QNOISE_OK);
    REQUIRE(last == taps[count - 1] || last != last);
    qnoise_free(taps);
    return true;
}

/* The values are finite, and a rewind gives them again. */
static bool read_twice(qnoise_reader *reader)
{
    const qnoise_sample_info *info = qnoise_reader_info(reader);
    const size_t most = MOST_SAMPLES / info->columns;
    double *first = NULL;
    double *second = NULL;
    size_t count = 0;
    size_t again = 0;
    if (!accepted(qnoise_reader_load_f64(reader, most, &first, &count))) {
        return false;
    }
    REQUIRE(qnoise_reader_rewind(reader) == QNOISE_OK);
    REQUIRE(qnoise_reader_load_f64(reader, most, &second, &again) == QNOISE_OK);
    REQUIRE(again == count);
    for (size_t i = 0; i < count * info->columns * (info->is_complex ? 2 : 1); i++) {
        REQUIRE(isfinite(first[i]) && first[i] == second[i]);
    }
    qnoise_free(first);
    qnoise_free(second);
    return true;
}

/* Metadata that was accepted can be carried through a resampler, and read again. */
static void carry_over(const fuzz_input *input, const qnoise_reader *origin)
{
    const file_path path = path_of(input, "carried.sigmf-meta");
    qnoise_writer_config config = qnoise_writer_defaults();
    config.origin = origin;
    config.rate_ratio = 0.37;
    config.operation = "fuzz";
    qnoise_writer *writer = NULL;
    qnoise_reader *reader = NULL;
    REQUIRE(qnoise_writer_open(path.text, &config, &writer) == QNOISE_OK);
    REQUIRE(qnoise_writer_write_f32(writer, (const float[]){0, 0.5F, -0.5F}, 3) == QNOISE_OK);
    REQUIRE(qnoise_writer_commit(writer) == QNOISE_OK);
    REQUIRE(qnoise_reader_open(path.text, NULL, NULL, &reader) == QNOISE_OK);
    REQUIRE(qnoise_reader_info(reader)->count == 3);
    qnoise_reader_close(reader);
    qnoise_writer_close(writer);
}

static bool fuzz_samples(const fuzz_input *input, const char *name)
{
    static const char *const columns[] = {NULL, "2,1", "all", "CH1"};
    const file_path path = save(input, name);
    bool any = false;
    for (size_t i = 0; i < sizeof columns / sizeof columns[0]; i++) {
        qnoise_reader *reader = NULL;
        if (accepted(qnoise_reader_open(path.text, NULL, columns[i], &reader)) &&
            read_twice(reader)) {
            if (!any && strstr(name, "sigmf")) {
                carry_over(input, reader);
            }
            any = true;
        }
        qnoise_reader_close(reader);
    }
    return any;
}

static bool fuzz_sigmf(const fuzz_input *input)
{
    static const char samples[48] = "Each of these bytes is a part of some sample.";
    save(&(fuzz_input){input->folder, samples, sizeof samples}, "in.sigmf-data");
    return fuzz_samples(input, "in.sigmf-meta");
}

/* What was accepted can be written in either format, and reads back as the same rows. */
static void write_back(const fuzz_input *input, const qnoise_results *results,
                       qnoise_results_format format)
{
    char *text = NULL;
    char *tables[2] = {NULL, NULL};
    qnoise_results *again = NULL;
    REQUIRE(qnoise_results_to_text(results, format, &text) == QNOISE_OK);
    const file_path path = save(&(fuzz_input){input->folder, text, strlen(text)}, "again");
    REQUIRE(qnoise_results_read(path.text, &again) == QNOISE_OK);
    REQUIRE(qnoise_results_to_text(results, QNOISE_RESULTS_CSV, &tables[0]) == QNOISE_OK);
    REQUIRE(qnoise_results_to_text(again, QNOISE_RESULTS_CSV, &tables[1]) == QNOISE_OK);
    REQUIRE(strcmp(strstr(tables[0], "\nmod,"), strstr(tables[1], "\nmod,")) == 0);
    qnoise_results_destroy(again);
    qnoise_free(tables[0]);
    qnoise_free(tables[1]);
    qnoise_free(text);
}

static bool fuzz_results(const fuzz_input *input)
{
    qnoise_results *results = NULL;
    if (!accepted(qnoise_results_read(save(input, "in").text, &results))) {
        return false;
    }
    write_back(input, results, QNOISE_RESULTS_CSV);
    write_back(input, results, QNOISE_RESULTS_JSON);
    qnoise_results_destroy(results);
    return true;
}

static qnoise_status stop_at_once(void *unused)
{
    (void)unused;
    return QNOISE_ERROR_INTERRUPTED;
}

/* A sweep that has taken the input as `name` can go on, and its rows make sense. */
static bool fuzz_resume(const fuzz_input *input, const char *name)
{
    qnoise_ber_config config = qnoise_ber_defaults();
    config.ebn0 = (const double[]){0, 12};
    config.ebn0_count = 2;
    config.frame_bits = 64;
    config.errors = 100;
    config.max_bits = 200000;
    qnoise_ber_sweep *sweep = NULL;
    qnoise_ber_store *store = NULL;
    REQUIRE(qnoise_ber_create(&config, &sweep) == QNOISE_OK);
    save(input, name);
    const bool resumed = accepted(
        qnoise_ber_store_open(sweep, path_of(input, "sweep.csv").text, true, false, &store));
    if (resumed) {
        const qnoise_status status = qnoise_ber_run(sweep, 1, stop_at_once, NULL, 1);
        REQUIRE(status == QNOISE_OK || status == QNOISE_ERROR_INTERRUPTED);
        for (size_t i = 0; i < config.ebn0_count; i++) {
            const qnoise_ber_row *row = qnoise_ber_point_row(sweep, i);
            row = row ? row : qnoise_ber_current_row(sweep);
            REQUIRE(row->bit_errors <= row->bits);
            REQUIRE(row->ber_lo >= 0 && row->ber_lo <= row->ber_hi && row->ber_hi <= 1);
        }
    }
    qnoise_ber_store_close(store);
    qnoise_ber_destroy(sweep);
    unlink(path_of(input, name).text);
    return resumed;
}

bool fuzz_one(const char *target, const char *folder, const char *bytes, size_t size)
{
    static const struct {
        const char *name;
        bool (*run)(const fuzz_input *);
        bool (*run_on_file)(const fuzz_input *, const char *);
        const char *file;
    } targets[] = {
        {"lists", .run = fuzz_lists},
        {"taps", .run = fuzz_taps},
        {"text", .run_on_file = fuzz_samples, "in.csv"},
        {"npy", .run_on_file = fuzz_samples, "in.npy"},
        {"wav", .run_on_file = fuzz_samples, "in.wav"},
        {"sigmf", .run = fuzz_sigmf},
        {"archive", .run_on_file = fuzz_samples, "in.sigmf"},
        {"results", .run = fuzz_results},
        {"resume", .run_on_file = fuzz_resume, "sweep.csv"},
        {"checkpoint", .run_on_file = fuzz_resume, "sweep.csv.checkpoint"},
    };
    size_t index = 0;
    while (strcmp(target, targets[index].name) != 0) {
        REQUIRE(++index < sizeof targets / sizeof targets[0]);
    }
    char *text = calloc(size + 1, 1);
    REQUIRE(text != NULL);
    memcpy(text, bytes, size);
    const fuzz_input input = {folder, text, size};
    const bool was_accepted = targets[index].run
                                  ? targets[index].run(&input)
                                  : targets[index].run_on_file(&input, targets[index].file);
    free(text);
    return was_accepted;
}
