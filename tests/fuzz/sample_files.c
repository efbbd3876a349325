#include "support.h"

#include <qnoise/samples.h>

#include <math.h>
#include <string.h>

enum { MOST_SAMPLES = 20000 };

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

bool try_as_samples(const fuzz_input *input, const char *name)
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
