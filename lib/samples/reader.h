/* What the sample reader shares with the code for each container. */
#ifndef QN_SAMPLES_READER_H
#define QN_SAMPLES_READER_H

#include "file/input.h"
#include "samples/format.h"
#include "text/selection.h"

#include <qnoise/samples.h>

/* A row is `width` samples of `type`, one for each column or channel. */
typedef struct {
    /* At most tile_rows are asked for. *count is 0 only at the end. */
    qnoise_status (*read)(qnoise_reader *reader, double *rows, size_t capacity, size_t *count);
    qnoise_status (*rewind)(qnoise_reader *reader);
    void (*release)(void *state); /* may be NULL */
} qn_read_methods;

/* Bytes that are not samples, before a row. */
typedef struct {
    uint64_t row, bytes;
} qn_gap;

struct qnoise_reader {
    qnoise_sample_info info;
    char note[400];
    qn_input *input;
    qn_container container;
    uint64_t position; /* rows */

    /* Set by the container's open function, with info.count and info.sample_rate. */
    const qn_read_methods *methods;
    void *state;
    qn_sample_type type;
    size_t width;
    qn_selection selection;
    struct json_t *metadata; /* SigMF's, or NULL */

    /* For rows that are stored one after another. */
    uint64_t data_offset;
    qn_gap *gaps; /* in order of row */
    size_t gap_count, gaps_passed;

    size_t tile_rows;
    double *tile;
    unsigned char *bytes; /* as large as the tile */
};

/* Adds a remark to info.note. */
void qn_add_note(qnoise_reader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For files whose columns have no names. */
qnoise_status qn_select_by_number(qnoise_reader *reader, const char *column);

/* Rows stored one after another from the input's position: `count` of them, or if that is unknown
 * as many as lie before the last `trailing_bytes`. */
qnoise_status qn_binary_open(qnoise_reader *reader, uint64_t count, uint64_t trailing_bytes);
qnoise_status qn_binary_read_bytes(qnoise_reader *reader, void *bytes, size_t capacity,
                                   size_t *count);
extern const qn_read_methods qn_binary_methods;

/* Each takes the reader with its input open; SigMF opens its own. */
qnoise_status qn_wav_open(qnoise_reader *reader, const char *column);
qnoise_status qn_npy_open(qnoise_reader *reader, const char *column);
qnoise_status qn_text_open(qnoise_reader *reader, const char *column);
qnoise_status qn_sigmf_open(qnoise_reader *reader, const char *path, const char *column);

#endif
