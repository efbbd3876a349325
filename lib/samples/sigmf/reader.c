/* SigMF 1.x recordings: a pair of files, a non-conforming dataset, or an archive of one recording.
 */
#include "samples/reader.h"
#include "base/error.h"
#include "file/json_text.h"
#include "samples/sigmf/sigmf.h"
#include "samples/sigmf/tar.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Parses `size` bytes from the input's position. */
static qnoise_status parse(qn_input *input, uint64_t size, json_t **metadata)
{
    if (size > QNOISE_MAX_METADATA_SIZE) {
        return QN_FAIL(QNOISE_ERROR_DATA, "%s: SigMF metadata may have at most %d bytes",
                       input->name, QNOISE_MAX_METADATA_SIZE);
    }
    QN_TRY(qn_input_fill(input, 3));
    const unsigned char *start = input->buffer + input->at;
    if (size >= 3 && input->end - input->at >= 3) {
        if (start[0] >= 0xfe || !start[0] || !start[1]) {
            return QN_FAIL(QNOISE_ERROR_DATA,
                           "%s is in UTF-16 or is not text; SigMF metadata must be saved as UTF-8",
                           input->name);
        }
        const size_t mark = memcmp(start, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
        input->at += mark;
        size -= mark;
    }
    char *text = malloc(size + 1);
    size_t got = 0;
    qnoise_status status = text ? qn_input_read(input, text, size, size, &got) : QN_OUT_OF_MEMORY();
    if (status == QNOISE_OK) {
        status = qn_parse_json(input->name, "SigMF metadata", text, got, metadata);
    }
    free(text);
    return status;
}

static qnoise_status require(bool holds, const char *file, const char *key, const char *wanted)
{
    return holds ? QNOISE_OK : QN_FAIL(QNOISE_ERROR_DATA, "%s: %s must be %s", file, key, wanted);
}

static qnoise_status check_indices(const char *file, const json_t *object)
{
    static const char *const keys[] = {
        "core:offset",       "core:trailing_bytes", "core:num_channels", "core:sample_start",
        "core:sample_count", "core:global_index",   "core:header_bytes"};
    for (size_t i = 0; i < QN_LENGTH(keys); i++) {
        const json_t *value = json_object_get(object, keys[i]);
        QN_TRY(require(!value || qn_sigmf_is_index(value), file, keys[i],
                       "a whole number, 0 or more"));
    }
    return QNOISE_OK;
}

static qnoise_status check_segments(const char *file, const json_t *metadata, const char *key)
{
    const json_t *segments = json_object_get(metadata, key);
    QN_TRY(require(!segments || json_is_array(segments), file, key, "an array"));
    for (size_t i = 0; i < json_array_size(segments); i++) {
        const json_t *segment = json_array_get(segments, i);
        QN_TRY(require(json_object_get(segment, "core:sample_start") != NULL, file, key,
                       "objects that each have a core:sample_start"));
        QN_TRY(check_indices(file, segment));
    }
    return QNOISE_OK;
}

static qnoise_status read_global(qnoise_reader *reader, const char *file, const json_t *global)
{
    QN_TRY(require(json_is_object(global), file, "global", "an object at the top of the metadata"));
    QN_TRY(check_indices(file, global));
    const char *datatype = json_string_value(json_object_get(global, "core:datatype"));
    if (!datatype || !strchr("rc", *datatype) ||
        !qn_sample_type_from_name(datatype, &reader->type)) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "%s: core:datatype must be a type such as cf32_le or ri16_le, not '%.80s'",
                       file, datatype ? datatype : "");
    }
    if (!strchr(datatype, '_') && qn_value_size(reader->type.kind) > 1) {
        qn_add_note(reader, "core:datatype has no _le or _be, and is taken as little-endian");
    }
    const json_t *rate = json_object_get(global, "core:sample_rate");
    reader->info.sample_rate = json_number_value(rate);
    QN_TRY(require(!rate || reader->info.sample_rate > 0, file, "core:sample_rate",
                   "a number above 0"));
    const uint64_t channels = json_object_get(global, "core:num_channels")
                                  ? qn_sigmf_index(global, "core:num_channels")
                                  : 1;
    if (channels < 1 || channels > QNOISE_MAX_COLUMNS) {
        return QN_FAIL(QNOISE_ERROR_DATA, "%s: core:num_channels must be from 1 to %d", file,
                       QNOISE_MAX_COLUMNS);
    }
    reader->width = (size_t)channels;
    return QNOISE_OK;
}

static qnoise_status check_extensions(qnoise_reader *reader, const char *file, const json_t *global)
{
    const json_t *extensions = json_object_get(global, "core:extensions");
    const json_t *history = json_object_get(global, "qnoise:history");
    /* Before version 1.0 the extensions were an object. */
    QN_TRY(require(!extensions || json_is_array(extensions) || json_is_object(extensions), file,
                   "core:extensions", "an array"));
    QN_TRY(require(!history || json_is_array(history), file, "qnoise:history", "an array"));
    for (size_t i = 0; i < json_array_size(extensions); i++) {
        const json_t *extension = json_array_get(extensions, i);
        const char *name = json_string_value(json_object_get(extension, "name"));
        if (name && json_is_false(json_object_get(extension, "optional"))) {
            qn_add_note(reader, "it requires the extension '%.40s', which is not interpreted",
                        name);
        }
    }
    return QNOISE_OK;
}

static qnoise_status read_gaps(qnoise_reader *reader, const char *file)
{
    const json_t *captures = json_object_get(reader->metadata, "captures");
    const size_t count = json_array_size(captures);
    reader->gaps = calloc(count + 1, sizeof *reader->gaps);
    if (!reader->gaps) {
        return QN_OUT_OF_MEMORY();
    }
    const uint64_t first_index = qn_sigmf_first_index(reader->metadata);
    uint64_t previous = first_index;
    for (size_t i = 0; i < count; i++) {
        const json_t *capture = json_array_get(captures, i);
        const uint64_t start = qn_sigmf_index(capture, "core:sample_start");
        const uint64_t bytes = qn_sigmf_index(capture, "core:header_bytes");
        if (bytes > 0) {
            QN_TRY(require(start >= previous, file, "captures", "in order of core:sample_start"));
            reader->gaps[reader->gap_count++] = (qn_gap){start - first_index, bytes};
            previous = start;
        }
    }
    return QNOISE_OK;
}

static qnoise_status interpret(qnoise_reader *reader, const char *file)
{
    const json_t *global = json_object_get(reader->metadata, "global");
    QN_TRY(read_global(reader, file, global));
    QN_TRY(check_extensions(reader, file, global));
    QN_TRY(check_segments(file, reader->metadata, "captures"));
    QN_TRY(check_segments(file, reader->metadata, "annotations"));
    return read_gaps(reader, file);
}

static qnoise_status find_dataset(const json_t *global, qn_sigmf_paths *paths)
{
    const json_t *dataset = json_object_get(global, "core:dataset");
    if (!dataset) {
        return json_is_true(json_object_get(global, "core:metadata_only"))
                   ? QN_FAIL(QNOISE_ERROR_DATA, "%s has no samples: core:metadata_only is true",
                             paths->meta)
                   : QNOISE_OK;
    }
    const char *name = json_string_value(dataset);
    const char *slash = strrchr(paths->meta, '/');
    const int length = name && !strchr(name, '/') ? snprintf(paths->data, PATH_MAX, "%.*s/%s",
                                                             slash ? (int)(slash - paths->meta) : 1,
                                                             slash ? paths->meta : ".", name)
                                                  : PATH_MAX;
    return require(length < PATH_MAX, paths->meta, "core:dataset",
                   "the name of a file in the same folder");
}

static qnoise_status open_pair(qnoise_reader *reader, const char *path)
{
    qn_sigmf_paths paths;
    qn_input *meta = NULL;
    QN_TRY(qn_sigmf_find_paths(path, &paths));
    QN_TRY(qn_input_open(paths.meta, &meta));
    const qnoise_status status =
        parse(meta, meta->is_regular ? meta->size : QNOISE_MAX_METADATA_SIZE, &reader->metadata);
    qn_input_close(meta);
    QN_TRY(status);
    QN_TRY(interpret(reader, paths.meta));
    QN_TRY(find_dataset(json_object_get(reader->metadata, "global"), &paths));
    return qn_input_open(paths.data, &reader->input);
}

/* *after is the bytes of the archive that follow the dataset. */
static qnoise_status open_archive(qnoise_reader *reader, const char *path, uint64_t *after)
{
    qn_tar_member meta = {0};
    qn_tar_member data = {0};
    QN_TRY(qn_input_open(path, &reader->input));
    QN_TRY(qn_tar_find(reader->input, "sigmf-meta", &meta));
    QN_TRY(qn_tar_find(reader->input, "sigmf-data", &data));
    QN_TRY(qn_input_seek(reader->input, meta.offset));
    QN_TRY(parse(reader->input, meta.size, &reader->metadata));
    QN_TRY(interpret(reader, path));
    *after = reader->input->size - data.offset - data.size;
    return qn_input_seek(reader->input, data.offset);
}

qnoise_status qn_sigmf_open(qnoise_reader *reader, const char *path, const char *column)
{
    uint64_t after = 0;
    QN_TRY(qn_sigmf_is_archive(path) ? open_archive(reader, path, &after)
                                     : open_pair(reader, path));
    QN_TRY(qn_select_by_number(reader, column));
    const json_t *global = json_object_get(reader->metadata, "global");
    return qn_binary_open(reader, QNOISE_UNKNOWN_COUNT,
                          after + qn_sigmf_index(global, "core:trailing_bytes"));
}
