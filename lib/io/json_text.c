#include "io/json_text.h"

#include "base/error.h"
#include "io/lines.h"

#include <stdlib.h>
#include <string.h>

json_t *qn_json_string(const char *text)
{
    char *copy = strdup(text);
    const bool is_valid = qn_is_utf8(text, strlen(text));
    for (char *at = copy; at && !is_valid && *at; at++) {
        *at = (char)(*at & 0x80 ? '?' : *at);
    }
    json_t *string = json_string(copy);
    free(copy);
    return string;
}

static int put_piece(const char *bytes, size_t size, void *buffer)
{
    qn_put_bytes(buffer, bytes, size);
    return 0;
}

void qn_put_json_string(qn_text_buffer *buffer, const char *text)
{
    json_t *string = qn_json_string(text);
    if (json_dump_callback(string, put_piece, buffer, JSON_ENCODE_ANY) != 0) {
        buffer->failed = true;
    }
    json_decref(string);
}

qnoise_status qn_json_failure(const char *file, const char *kind, const json_error_t *error)
{
    /* Jansson gives no text when an allocation fails. */
    if (!error->text[0] || json_error_code(error) == json_error_out_of_memory) {
        return QN_FAIL(QNOISE_ERROR_MEMORY, "out of memory for the %s in %s", kind, file);
    }
    return QN_FAIL(QNOISE_ERROR_DATA, "%s, line %d: %s must be JSON in UTF-8: %s", file,
                   error->line, kind, error->text);
}
