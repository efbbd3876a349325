/* NumPy's .npy files, version 1. The header comes first and holds the length. */
#include "samples/writer.h"
#include "base/error.h"
#include "samples/npy/npy.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* A multiple of 64, as NumPy asks, with room for any shape. */
enum { HEADER_SIZE = 128, PREAMBLE_SIZE = 10 };

typedef struct {
    char bytes[HEADER_SIZE];
} header;

static header header_for(const qnoise_writer *writer, uint64_t count)
{
    const char *code = "";
    for (size_t i = 0; i < QN_LENGTH(qn_npy_types); i++) {
        if (qn_npy_types[i].kind == writer->type.kind &&
            (qn_npy_types[i].code[0] == 'c') == writer->type.is_complex) {
            code = qn_npy_types[i].code;
        }
    }
    char columns[24] = "";
    if (writer->info.columns > 1) {
        snprintf(columns, sizeof columns, " %zu", writer->info.columns);
    }
    header made = {QN_NPY_MAGIC "\1"};
    made.bytes[PREAMBLE_SIZE - 2] = HEADER_SIZE - PREAMBLE_SIZE;
    const int end =
        PREAMBLE_SIZE + snprintf(made.bytes + PREAMBLE_SIZE, HEADER_SIZE - PREAMBLE_SIZE,
                                 "{'descr': '%c%s', 'fortran_order': False, 'shape': (%" PRIu64
                                 ",%s), }",
                                 writer->type.big_endian ? '>' : '<', code, count, columns);
    memset(made.bytes + end, ' ', (size_t)(HEADER_SIZE - end));
    made.bytes[HEADER_SIZE - 1] = '\n';
    return made;
}

static qnoise_status finish_in_place(qnoise_writer *writer)
{
    if (!qn_output_can_patch(writer->output)) {
        return qn_check_promise(writer);
    }
    return qn_output_patch(writer->output, 0, header_for(writer, writer->info.count).bytes,
                           HEADER_SIZE);
}

static qnoise_status spool_failed(const qnoise_writer *writer)
{
    return QN_FAIL(QNOISE_ERROR_IO, "cannot hold the samples for %s in a temporary file: %s",
                   qn_output_name(writer->output), strerror(errno));
}

static qnoise_status write_to_spool(qnoise_writer *writer, const void *bytes, size_t size)
{
    return fwrite(bytes, 1, size, writer->state) == size ? QNOISE_OK : spool_failed(writer);
}

static qnoise_status send_spool(qnoise_writer *writer)
{
    FILE *spool = writer->state;
    if (fflush(spool) != 0 || fseek(spool, 0, SEEK_SET) != 0) {
        return spool_failed(writer);
    }
    QN_TRY(qnoise_output_write(writer->output, header_for(writer, writer->info.count).bytes,
                               HEADER_SIZE));
    const size_t capacity = writer->tile_rows * qn_stored_sample_size(writer);
    for (size_t size = 0; (size = fread(writer->bytes, 1, capacity, spool)) > 0;) {
        QN_TRY(qnoise_output_write(writer->output, writer->bytes, size));
    }
    return ferror(spool) ? spool_failed(writer) : QNOISE_OK;
}

static void release_spool(void *spool)
{
    fclose(spool);
}

static const qn_write_methods in_place_methods = {.finish = finish_in_place};
static const qn_write_methods spool_methods = {
    .write_bytes = write_to_spool, .finish = send_spool, .release = release_spool};

qnoise_status qn_npy_begin(qnoise_writer *writer)
{
    if (qn_output_can_patch(writer->output) || writer->promised != QNOISE_UNKNOWN_COUNT) {
        writer->methods = &in_place_methods;
        return qnoise_output_write(writer->output, header_for(writer, writer->promised).bytes,
                                   HEADER_SIZE);
    }
    /* A pipe must wait until the length is known. */
    writer->state = tmpfile();
    if (!writer->state) {
        return spool_failed(writer);
    }
    writer->methods = &spool_methods;
    return QNOISE_OK;
}
