#include "samples/sigmf/lenient_json.h"

#include "base/error.h"
#include "file/json_text.h"

#include <qnoise/samples.h>

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* U+FDD0, which Unicode keeps for a program's own use. */
#define MARK "\xef\xb7\x90"
static const char DIGITS[] = "0123456789";

static size_t integer_length(const char *text)
{
    const size_t sign = *text == '-';
    const size_t digits = strspn(text + sign, DIGITS);
    return digits > 0 ? sign + digits : 0;
}

static bool is_too_large(const char *word, size_t length)
{
    static const char largest[] = "9223372036854775807";
    const size_t digits = length - (*word == '-');
    return integer_length(word) == length && digits >= strlen(largest) &&
           (digits > strlen(largest) || memcmp(word + length - digits, largest, digits) > 0);
}

/* Python writes NaN and Infinity, and C writes nan and inf. */
static bool is_not_finite(const char *word, size_t length)
{
    static const char *const names[] = {"NaN", "Infinity", "nan", "inf"};
    const size_t sign = *word == '-';
    for (size_t i = 0; i < QN_LENGTH(names); i++) {
        if (length - sign == strlen(names[i]) && !memcmp(word + sign, names[i], length - sign)) {
            return true;
        }
    }
    return false;
}

/* A string, a word or number, or one other byte. */
static size_t token_length(const char *at, const char *end)
{
    if (*at != '"') {
        const size_t length = strcspn(at, " \t\r\n\",:[]{}");
        return length > 0 ? length : 1;
    }
    const char *next = at + 1;
    while (next < end && *next != '"') {
        next += *next == '\\' ? 2 : 1;
    }
    return (size_t)((next < end ? next + 1 : end) - at);
}

static qnoise_status parse(const char *file, const char *text, size_t size, json_t **metadata)
{
    if (size >= 3 && ((unsigned char)text[0] >= 0xfe || !text[0] || !text[1])) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "%s is in UTF-16 or is not text; SigMF metadata must be saved as UTF-8",
                       file);
    }
    qn_text_buffer strict = {0};
    size_t length = 0;
    for (size_t at = strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0; at < size; at += length) {
        length = token_length(text + at, text + size);
        const bool is_marked = is_too_large(text + at, length);
        const bool is_null = is_not_finite(text + at, length);
        qn_put(&strict, is_marked ? "\"" MARK : is_null ? "null" : "");
        qn_put_bytes(&strict, text + at, is_null ? 0 : length);
        qn_put(&strict, is_marked ? "\"" : "");
    }
    char *json = NULL;
    length = strict.length;
    QN_TRY(qn_take_text(&strict, &json));
    const qnoise_status status = qn_parse_json(file, "SigMF metadata", json, length, metadata);
    free(json);
    return status;
}

qnoise_status qn_read_metadata(qn_input *input, json_t **metadata)
{
    const uint64_t size = input->is_regular ? input->size : QNOISE_MAX_METADATA_SIZE;
    if (size > QNOISE_MAX_METADATA_SIZE) {
        return QN_FAIL(QNOISE_ERROR_DATA, "%s: SigMF metadata may have at most %d bytes",
                       input->name, QNOISE_MAX_METADATA_SIZE);
    }
    char *text = calloc(size + 1, 1);
    size_t got = 0;
    qnoise_status status = text ? qn_input_read(input, text, size, size, &got) : QN_OUT_OF_MEMORY();
    status = status == QNOISE_OK ? parse(input->name, text, got, metadata) : status;
    free(text);
    return status;
}

const char *qn_large_integer(const json_t *value)
{
    const char *text = json_string_value(value);
    return text && !strncmp(text, MARK, strlen(MARK)) ? text + strlen(MARK) : NULL;
}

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

static void remove_marks(char *text)
{
    const size_t lead = strlen("\"" MARK);
    const char *end = text + strlen(text);
    for (const char *at = text; at < end;) {
        const size_t length = token_length(at, end);
        const bool is_marked = !strncmp(at, "\"" MARK, lead) && at[length] != ':' &&
                               is_too_large(at + lead, length - lead - 1) && at[lead] != '0';
        const size_t kept = is_marked ? length - lead - 1 : length;
        memmove(text, is_marked ? at + lead : at, kept);
        text += kept;
        at += length;
    }
    *text = '\0';
}

qnoise_status qn_metadata_text(json_t *metadata, char **text)
{
    qn_text_buffer buffer = {0};
    qn_put_json(&buffer, metadata, JSON_INDENT(2) | JSON_REAL_PRECISION(digits_needed(metadata)));
    qn_put(&buffer, "\n");
    QN_TRY(qn_take_text(&buffer, text));
    remove_marks(*text);
    return QNOISE_OK;
}
