/* Lines of text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, ended by
 * LF, CRLF or CR. A line that is not valid UTF-8 is taken as Latin-1. */
#ifndef QN_FILE_LINES_H
#define QN_FILE_LINES_H

#include "file/input.h"

typedef enum { QN_TEXT_BYTES, QN_TEXT_UTF16_LE, QN_TEXT_UTF16_BE } qn_text_encoding;

typedef struct {
    qn_input *input; /* borrowed */
    qn_text_encoding encoding;
    uint64_t number; /* of the last line read, from 1 */
    bool after_cr;
    char *text;
    size_t length, capacity;
} qn_lines;

/* Starts at the input's position. Call qn_lines_end whether or not it succeeds. */
qnoise_status qn_lines_begin(qn_lines *lines, qn_input *input);
void qn_lines_end(qn_lines *lines);

/* *line is NULL at the end. Otherwise it is UTF-8 without its ending, and is the caller's to change
 * until the next call. Binary data and lines past QNOISE_MAX_LINE_LENGTH are refused. */
qnoise_status qn_lines_next(qn_lines *lines, char **line);

/* Whether `length` bytes are well-formed UTF-8. */
bool qn_is_utf8(const char *text, size_t length);

#endif
