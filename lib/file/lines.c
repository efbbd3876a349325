#include "file/lines.h"

#include "base/error.h"

#include <qnoise/samples.h>

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { END_OF_INPUT = -1, DOS_END_OF_FILE = 0x1a, REPLACEMENT = 0xfffd, LONGEST_CHARACTER = 4 };

qnoise_status qn_lines_begin(qn_lines *lines, qn_input *input)
{
    *lines = (qn_lines){.input = input};
    QN_TRY(qn_input_fill(input, 4));
    const unsigned char *start = input->buffer + input->at;
    const size_t size = input->end - input->at;
    if (size >= 4 && (!memcmp(start, "PK\3\4", 4) || !memcmp(start, "\xd0\xcf\x11\xe0", 4))) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "%s is a spreadsheet workbook or a zip file, not text; save it as CSV",
                       input->name);
    }
    if (size >= 3 && memcmp(start, "\xef\xbb\xbf", 3) == 0) {
        input->at += 3;
    } else if (size >= 2 && (!memcmp(start, "\xff\xfe", 2) || !memcmp(start, "\xfe\xff", 2))) {
        lines->encoding = start[0] == 0xff ? QN_TEXT_UTF16_LE : QN_TEXT_UTF16_BE;
        input->at += 2;
    } else if (size >= 4 && !start[0] == !start[2] && !start[1] == !start[3] &&
               !start[0] != !start[1]) {
        lines->encoding = start[0] ? QN_TEXT_UTF16_LE : QN_TEXT_UTF16_BE;
    }
    return QNOISE_OK;
}

void qn_lines_end(qn_lines *lines)
{
    free(lines->text);
    lines->text = NULL;
    lines->capacity = 0;
}

bool qn_is_utf8(const char *text, size_t length)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    for (size_t at = 0; at < length;) {
        const unsigned char lead = (unsigned char)text[at++];
        if (lead < 0x80) {
            continue;
        }
        const size_t more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
        if (lead < 0xc0 || lead > 0xf4 || length - at < more) {
            return false;
        }
        uint32_t code = lead & (0x3fU >> more);
        for (size_t i = 0; i < more; i++, at++) {
            if ((text[at] & 0xc0) != 0x80) {
                return false;
            }
            code = code << 6 | (text[at] & 0x3f);
        }
        if (code < smallest[more] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
            return false;
        }
    }
    return true;
}

static qnoise_status reserve(qn_lines *lines, size_t length)
{
    if (length > QNOISE_MAX_LINE_LENGTH) {
        return QN_FAIL(QNOISE_ERROR_DATA, "%s, line %" PRIu64 ": a line may have at most %d bytes",
                       lines->input->name, lines->number, QNOISE_MAX_LINE_LENGTH);
    }
    if (length + LONGEST_CHARACTER >= lines->capacity) {
        const size_t capacity = 2 * length + 256;
        char *grown = realloc(lines->text, capacity);
        if (!grown) {
            return QN_OUT_OF_MEMORY();
        }
        lines->text = grown;
        lines->capacity = capacity;
    }
    return QNOISE_OK;
}

static size_t put_utf8(char *out, uint32_t code)
{
    const size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    out[0] = (char)(more == 0 ? code : (0xff80U >> more) | code >> (6 * more));
    for (size_t i = 1; i <= more; i++) {
        out[i] = (char)(0x80 | (code >> (6 * (more - i)) & 0x3f));
    }
    return more + 1;
}

static long utf16_unit(const qn_lines *lines, size_t index)
{
    const unsigned char *unit = lines->input->buffer + lines->input->at + 2 * index;
    return lines->encoding == QN_TEXT_UTF16_LE ? unit[0] | unit[1] << 8 : unit[1] | unit[0] << 8;
}

/* A byte, or a whole character of UTF-16. */
static qnoise_status next_code(qn_lines *lines, long *code)
{
    qn_input *input = lines->input;
    if (input->end - input->at < LONGEST_CHARACTER) {
        QN_TRY(qn_input_fill(input, lines->encoding == QN_TEXT_BYTES ? 1 : LONGEST_CHARACTER));
    }
    const size_t left = input->end - input->at;
    if (left == 0) {
        *code = END_OF_INPUT;
    } else if (lines->encoding == QN_TEXT_BYTES || left == 1) {
        *code = input->buffer[input->at++];
    } else if (left >= 4 && utf16_unit(lines, 0) >> 10 == 0x36 &&
               utf16_unit(lines, 1) >> 10 == 0x37) {
        *code = 0x10000 + ((utf16_unit(lines, 0) & 0x3ff) << 10 | (utf16_unit(lines, 1) & 0x3ff));
        input->at += 4;
    } else {
        *code = utf16_unit(lines, 0) >> 11 == 0x1b ? REPLACEMENT : utf16_unit(lines, 0);
        input->at += 2;
    }
    return QNOISE_OK;
}

static qnoise_status widen_latin1(qn_lines *lines)
{
    size_t widened = lines->length;
    for (size_t i = 0; i < lines->length; i++) {
        widened += (unsigned char)lines->text[i] >> 7;
    }
    QN_TRY(reserve(lines, widened));
    for (size_t from = lines->length, to = widened; from-- > 0;) {
        const unsigned char code = (unsigned char)lines->text[from];
        to -= 1 + (code >> 7);
        put_utf8(lines->text + to, code);
    }
    lines->length = widened;
    return QNOISE_OK;
}

static qnoise_status append(qn_lines *lines, long code)
{
    if (code < ' ' && (code < '\t' || code > '\r')) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "%s, line %" PRIu64 ": this is binary data (byte 0x%02lx), not text in "
                       "UTF-8 or UTF-16",
                       lines->input->name, lines->number, code);
    }
    if (lines->encoding == QN_TEXT_BYTES) {
        lines->text[lines->length++] = (char)code;
    } else {
        lines->length += put_utf8(lines->text + lines->length, (uint32_t)code);
    }
    return reserve(lines, lines->length);
}

qnoise_status qn_lines_next(qn_lines *lines, char **line)
{
    *line = NULL;
    long code = 0;
    QN_TRY(next_code(lines, &code));
    if (code == '\n' && lines->after_cr) {
        QN_TRY(next_code(lines, &code));
    }
    if (code == END_OF_INPUT) {
        return QNOISE_OK;
    }
    lines->number++;
    lines->length = 0;
    QN_TRY(reserve(lines, 0));
    while (code != END_OF_INPUT && code != '\n' && code != '\r') {
        if (code != DOS_END_OF_FILE) {
            QN_TRY(append(lines, code));
        }
        QN_TRY(next_code(lines, &code));
    }
    lines->after_cr = code == '\r';
    if (!qn_is_utf8(lines->text, lines->length)) {
        QN_TRY(widen_latin1(lines));
    }
    lines->text[lines->length] = '\0';
    *line = lines->text;
    return QNOISE_OK;
}
