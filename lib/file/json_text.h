/* What SigMF metadata, results and checkpoints share in their use of Jansson. */
#ifndef QN_FILE_JSON_TEXT_H
#define QN_FILE_JSON_TEXT_H

#include "base/text_buffer.h"

#include <jansson.h>

/* JSON must be UTF-8, which a file's name need not be: then bytes past ASCII become '?'. NULL if
 * out of memory. */
json_t *qn_json_string(const char *text);

/* In place of json_dumps, which leaves out a key when an allocation fails. */
void qn_put_json(qn_text_buffer *buffer, const json_t *value, size_t flags);

/* `text` in quotes, with JSON's escapes. */
void qn_put_json_string(qn_text_buffer *buffer, const char *text);

/* `file` and `kind`, such as "SigMF metadata", are for messages. */
qnoise_status qn_parse_json(const char *file, const char *kind, const char *text, size_t size,
                            json_t **document);

#endif
