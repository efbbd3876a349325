/* SigMF recordings, as a pair of files or as an archive. */
#include "base/error.h"
#include "file/json_text.h"
#include "samples/sigmf/metadata.h"
#include "samples/sigmf/sigmf.h"
#include "samples/sigmf/tar.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_BASE_NAME = (QN_TAR_LONGEST_NAME - sizeof "/.sigmf-meta") / 2 };

typedef struct {
    json_t *metadata;
    double rate_ratio;
    char base_name[LONGEST_BASE_NAME + 1]; /* of the recording in an archive */
} recording;

/* Jansson has one precision for a whole document, and at 17 digits 0.1 is 0.10000000000000001. */
static int digits_needed(json_t *value)
{
    int digits = DBL_DIG;
    if (json_is_real(value)) {
        const double real = json_real_value(value);
        const bool is_short = !strcmp(qnoise_format_rounded(real, DBL_DIG).text, QN_REAL(real));
        return is_short ? DBL_DIG : DBL_DECIMAL_DIG;
    }
    for (size_t i = 0; digits == DBL_DIG && i < json_array_size(value); i++) {
        digits = digits_needed(json_array_get(value, i));
    }
    for (void *entry = json_object_iter(value); digits == DBL_DIG && entry;
         entry = json_object_iter_next(value, entry)) {
        digits = digits_needed(json_object_iter_value(entry));
    }
    return digits;
}

static qnoise_status write_header(const recording *file, qnoise_output *output,
                                  const char *extension, uint64_t size, bool patch)
{
    char name[QN_TAR_LONGEST_NAME + 1];
    char header[QN_TAR_HEADER_SIZE];
    snprintf(name, sizeof name, "%s/%s.%s", file->base_name, file->base_name, extension);
    qn_tar_header(name, size, header);
    return patch ? qn_output_patch(output, 0, header, sizeof header)
                 : qnoise_output_write(output, header, sizeof header);
}

static qnoise_status finish_archive(qnoise_writer *writer, const char *json)
{
    static const char zeros[2 * QN_TAR_BLOCK] = {0};
    qnoise_output *output = writer->output;
    const uint64_t data_size = writer->info.count * qn_stored_sample_size(writer);
    QN_TRY(write_header(writer->state, output, "sigmf-data", data_size, true));
    QN_TRY(qnoise_output_write(output, zeros, qn_tar_padding(data_size)));
    QN_TRY(write_header(writer->state, output, "sigmf-meta", strlen(json), false));
    QN_TRY(qnoise_output_write(output, json, strlen(json)));
    QN_TRY(qnoise_output_write(output, zeros, qn_tar_padding(strlen(json))));
    return qnoise_output_write(output, zeros, sizeof zeros);
}

static qnoise_status finish(qnoise_writer *writer)
{
    const recording *file = writer->state;
    QN_TRY(qn_sigmf_move_indices(file->metadata, file->rate_ratio, writer->info.count));
    qn_text_buffer buffer = {0};
    qn_put_json(&buffer, file->metadata,
                JSON_INDENT(2) | JSON_REAL_PRECISION(digits_needed(file->metadata)));
    char *json = NULL;
    QN_TRY(qn_take_text(&buffer, &json));
    const qnoise_status status = writer->side_file
                                     ? qnoise_output_printf(writer->side_file, "%s\n", json)
                                     : finish_archive(writer, json);
    free(json);
    return status;
}

static void release(void *state)
{
    recording *file = state;
    json_decref(file->metadata);
    free(file);
}

static const qn_write_methods methods = {.finish = finish, .release = release};

static qnoise_status begin_archive(qnoise_writer *writer, const char *path)
{
    recording *file = writer->state;
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const size_t length = strlen(name) - strlen(".sigmf");
    /* Dots alone would make the member's folder "." or "..". */
    const bool is_usable = length <= LONGEST_BASE_NAME && strspn(name, ".") < length;
    snprintf(file->base_name, sizeof file->base_name, "%.*s", is_usable ? (int)length : INT_MAX,
             is_usable ? name : "recording");
    QN_TRY(qnoise_output_open(path, &writer->output));
    if (!qn_output_can_patch(writer->output)) {
        return QN_REFUSE("a SigMF archive must be a regular file, and %s is not", path);
    }
    return write_header(file, writer->output, "sigmf-data", 0, false);
}

qnoise_status qn_sigmf_begin(qnoise_writer *writer, const char *path,
                             const qnoise_writer_config *config)
{
    recording *file = calloc(1, sizeof *file);
    if (!file) {
        return QN_OUT_OF_MEMORY();
    }
    writer->state = file;
    writer->methods = &methods;
    file->rate_ratio = config->rate_ratio;
    QN_TRY(qn_sigmf_describe(writer, config, &file->metadata));
    if (qn_sigmf_is_archive(path)) {
        return begin_archive(writer, path);
    }
    qn_sigmf_paths paths;
    QN_TRY(qn_sigmf_find_paths(path, &paths));
    QN_TRY(qnoise_output_open(paths.data, &writer->output));
    return qnoise_output_open(paths.meta, &writer->side_file);
}
