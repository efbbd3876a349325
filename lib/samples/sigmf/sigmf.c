#include "samples/sigmf/sigmf.h"

#include "base/error.h"
#include "base/names.h"
#include "samples/format.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

qnoise_status qn_sigmf_find_paths(const char *path, qn_sigmf_paths *paths)
{
    if (strcmp(path, "-") == 0) {
        return QN_REFUSE(
            "a SigMF recording is two files, so it cannot go through a pipe; use a raw "
            "format there, such as cf32");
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
    return qn_same_name(qn_extension(path), "sigmf");
}

bool qn_sigmf_is_index(const json_t *value)
{
    const double number = json_number_value(value);
    return json_is_number(value) && number >= 0 && number < 0x1p63 && number == floor(number);
}

uint64_t qn_sigmf_index(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return !qn_sigmf_is_index(value) ? 0
           : json_is_integer(value)  ? (uint64_t)json_integer_value(value)
                                     : (uint64_t)json_real_value(value);
}

uint64_t qn_sigmf_first_index(const json_t *metadata)
{
    const uint64_t offset = qn_sigmf_index(json_object_get(metadata, "global"), "core:offset");
    const json_t *capture = json_array_get(json_object_get(metadata, "captures"), 0);
    /* Indices should count from core:offset, but some writers count from the file's start. */
    return capture && qn_sigmf_index(capture, "core:sample_start") < offset ? 0 : offset;
}
