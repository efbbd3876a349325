#include "file/json_text.h"

#include "base/error.h"
#include "file/lines.h"

#include <errno.h>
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

void qn_put_json(qn_text_buffer *buffer, const json_t *value, size_t flags)
{
    if (json_dump_callback(value, put_piece, buffer, flags) != 0) {
        buffer->failed = true;
    }
}

void qn_put_json_string(qn_text_buffer *buffer, const char *text)
{
    json_t *string = qn_json_string(text);
    qn_put_json(buffer, string, JSON_ENCODE_ANY);
    json_decref(string);
}

typedef struct {
    const char *at, *end;
    bool out_of_memory;
} json_source;

/* When an allocation fails, Jansson may drop a character and go on, or blame the syntax. Only errno
 * tells, and Jansson clears that at each number, so it is looked at after every byte. */
static size_t feed_one_byte(void *byte, size_t capacity, void *context)
{
    json_source *source = context;
    source->out_of_memory |= errno == ENOMEM;
    if (source->out_of_memory || source->at == source->end || capacity == 0) {
        return 0;
    }
    *(char *)byte = *source->at++;
    return 1;
}

qnoise_status qn_parse_json(const char *file, const char *kind, const char *text, size_t size,
                            json_t **document)
{
    json_source source = {text, text + size, false};
    json_error_t error = {0};
    errno = 0;
    json_t *parsed = json_load_callback(feed_one_byte, &source, JSON_REJECT_DUPLICATES, &error);
    if (source.out_of_memory || errno == ENOMEM || (!parsed && !error.text[0])) {
        json_decref(parsed);
        return QN_FAIL(QNOISE_ERROR_MEMORY, "out of memory for the %s in %s", kind, file);
    }
    if (!parsed) {
        return QN_FAIL(QNOISE_ERROR_DATA, "%s, line %d: %s must be JSON in UTF-8: %s", file,
                       error.line, kind, error.text);
    }
    *document = parsed;
    return QNOISE_OK;
}
