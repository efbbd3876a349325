#include "samples/sigmf/sigmf.h"

#include "base/error.h"
#include "base/number.h"
#include "file/names.h"
#include "samples/sigmf/lenient_json.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

qnoise_status qn_sigmf_find_paths(const char *path, qn_sigmf_paths *paths)
{
    if (strcmp(path, "-") == 0) {
        return QN_REFUSE("a SigMF recording is two files, so it cannot go through a pipe; use "
                         "sigmf.gz there, or a raw format such as cf32");
    }
    const char *extension = qn_extension(path);
    const bool is_meta = qn_same_name(extension, "sigmf-meta");
    const bool is_data = qn_same_name(extension, "sigmf-data");
    const size_t base = strlen(path) - (is_meta || is_data ? strlen(".sigmf-meta") : 0);
    if (base + sizeof ".sigmf-meta" > PATH_MAX) {
        return QN_FAIL(QNOISE_ERROR_IO, "the name '%.80s...' is too long", path);
    }
    snprintf(paths->meta, PATH_MAX, "%.*s.%s", (int)base, path, is_meta ? extension : "sigmf-meta");
    snprintf(paths->data, PATH_MAX, "%.*s.%s", (int)base, path, is_data ? extension : "sigmf-data");
    return QNOISE_OK;
}

bool qn_sigmf_is_archive(const char *path)
{
    return qn_ends_with(path, ".sigmf") || qn_ends_with(path, ".tar");
}

static bool read_index(const json_t *value, uint64_t *index)
{
    const char *digits = qn_large_integer(value);
    if (digits) {
        errno = 0;
        *index = strtoull(digits, NULL, 10);
        return *digits != '-' && errno == 0;
    }
    const double number = json_number_value(value);
    const bool valid =
        json_is_number(value) && number >= 0 && number < 0x1p64 && number == floor(number);
    *index = json_is_integer(value) ? (uint64_t)json_integer_value(value)
             : valid                ? (uint64_t)number
                                    : 0;
    return valid;
}

bool qn_sigmf_is_index(const json_t *value)
{
    uint64_t index = 0;
    return read_index(value, &index);
}

uint64_t qn_sigmf_index(const json_t *object, const char *key)
{
    uint64_t index = 0;
    return read_index(json_object_get(object, key), &index) ? index : 0;
}

double qn_sigmf_real(const json_t *value)
{
    const char *text = qn_large_integer(value) ? qn_large_integer(value) : json_string_value(value);
    double real = NAN;
    return json_is_number(value)                             ? json_number_value(value)
           : text && qn_read_real(text, strlen(text), &real) ? real
                                                             : NAN;
}

qnoise_status qn_sigmf_set(json_t *object, const char *key, json_t *value)
{
    return json_object_set_new(object, key, value) == 0 ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

json_t *qn_sigmf_extension(const char *name, const char *version, bool optional)
{
    return json_pack("{ss ss sb}", "name", name, "version", version, "optional", optional);
}

uint64_t qn_sigmf_first_index(const json_t *metadata)
{
    const uint64_t offset = qn_sigmf_index(json_object_get(metadata, "global"), "core:offset");
    const json_t *capture = json_array_get(json_object_get(metadata, "captures"), 0);
    /* Indices should count from core:offset, but some writers count from the file's start. */
    return capture && qn_sigmf_index(capture, "core:sample_start") < offset ? 0 : offset;
}
