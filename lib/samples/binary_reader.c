/* Rows stored one after another: raw files, and the data of SigMF, .npy and open-ended WAV. */
#include "base/error.h"
#include "samples/reader.h"

#include <inttypes.h>

static size_t row_size(const qnoise_reader *reader)
{
    return reader->width * qn_parts(reader->type) * qn_value_size(reader->type.kind);
}

static qnoise_status part_sample(const qnoise_reader *reader, uint64_t whole_rows, uint64_t offset,
                                 size_t stray)
{
    return QN_FAIL(QNOISE_ERROR_DATA,
                   "%s ends in a part-sample: sample %" PRIu64
                   " (counting from 0), at byte %" PRIu64
                   ", has %zu of its %zu bytes. If %s is the right format, cut the file there "
                   "(head -c %" PRIu64 ")",
                   reader->input->name, whole_rows, offset, stray, row_size(reader),
                   qn_sample_type_name(reader->type), offset);
}

static qnoise_status cut_short(const qnoise_reader *reader, uint64_t found, uint64_t promised)
{
    return QN_FAIL(QNOISE_ERROR_DATA,
                   "%s is cut short: it ends after %" PRIu64 " of its %" PRIu64 " samples",
                   reader->input->name, found, promised);
}

static bool take_away(uint64_t *size, uint64_t bytes)
{
    const bool enough = bytes <= *size;
    *size -= enough ? bytes : 0;
    return enough;
}

qnoise_status qn_binary_open(qnoise_reader *reader, uint64_t count, uint64_t trailing_bytes)
{
    const qn_input *input = reader->input;
    reader->methods = &qn_binary_methods;
    reader->data_offset = qn_input_offset(input);
    reader->info.count = count;
    if (!input->is_regular) {
        return trailing_bytes == 0 && reader->gap_count == 0
                   ? QNOISE_OK
                   : QN_FAIL(QNOISE_ERROR_DATA,
                             "%s has header or trailing bytes, so it must be a regular file",
                             input->name);
    }
    uint64_t size = input->size - reader->data_offset;
    bool enough = take_away(&size, trailing_bytes);
    for (size_t i = 0; i < reader->gap_count; i++) {
        enough = enough && take_away(&size, reader->gaps[i].bytes);
    }
    if (!enough) {
        return QN_FAIL(QNOISE_ERROR_DATA, "%s is smaller than its header and trailing bytes",
                       input->name);
    }
    const uint64_t rows = size / row_size(reader);
    const size_t stray = size % row_size(reader);
    if (count != QNOISE_UNKNOWN_COUNT) {
        return rows < count ? cut_short(reader, rows, count) : QNOISE_OK;
    }
    reader->info.count = rows;
    return stray > 0 ? part_sample(reader, rows, input->size - trailing_bytes - stray, stray)
                     : QNOISE_OK;
}

/* Steps over any gap at the position, and finds where the unbroken rows end. */
static qnoise_status pass_gaps(qnoise_reader *reader, uint64_t *end)
{
    *end = reader->info.count;
    for (; reader->gaps_passed < reader->gap_count; reader->gaps_passed++) {
        const qn_gap *gap = &reader->gaps[reader->gaps_passed];
        if (gap->row > reader->position) {
            *end = gap->row < *end ? gap->row : *end;
            break;
        }
        QN_TRY(qn_input_seek(reader->input, qn_input_offset(reader->input) + gap->bytes));
    }
    return QNOISE_OK;
}

qnoise_status qn_binary_read_bytes(qnoise_reader *reader, void *bytes, size_t capacity,
                                   size_t *count)
{
    uint64_t end = 0;
    QN_TRY(pass_gaps(reader, &end));
    const size_t wanted = end - reader->position < capacity ? end - reader->position : capacity;
    const size_t unit = row_size(reader);
    size_t size = 0;
    QN_TRY(qn_input_read(reader->input, bytes, wanted * unit, unit, &size));
    *count = size / unit;
    const size_t stray = size % unit;
    if (wanted > 0 && (size == 0 || stray > 0) && reader->info.count != QNOISE_UNKNOWN_COUNT) {
        return cut_short(reader, reader->position + *count, reader->info.count);
    }
    return stray > 0 ? part_sample(reader, reader->position + *count,
                                   qn_input_offset(reader->input) - stray, stray)
                     : QNOISE_OK;
}

static qnoise_status read_rows(qnoise_reader *reader, double *rows, size_t capacity, size_t *count)
{
    QN_TRY(qn_binary_read_bytes(reader, reader->bytes, capacity, count));
    qn_decode(reader->type, reader->bytes, *count * reader->width * qn_parts(reader->type), rows);
    return QNOISE_OK;
}

static qnoise_status rewind_rows(qnoise_reader *reader)
{
    reader->gaps_passed = 0;
    return qn_input_seek(reader->input, reader->data_offset);
}

const qn_read_methods qn_binary_methods = {.read = read_rows, .rewind = rewind_rows};
