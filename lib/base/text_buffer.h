/* Text that grows in memory. A failed allocation is remembered, so only the end needs a check. */
#ifndef QN_BASE_TEXT_BUFFER_H
#define QN_BASE_TEXT_BUFFER_H

#include <qnoise/status.h>

/* Starts zeroed. */
typedef struct {
    char *text;
    size_t length, capacity;
    bool failed;
} qn_text_buffer;

void qn_put_bytes(qn_text_buffer *buffer, const char *bytes, size_t size);
void qn_put(qn_text_buffer *buffer, const char *text);
void qn_put_count(qn_text_buffer *buffer, uint64_t count);

/* Hands the text over for the caller to free, or frees it and fails if any of it was lost. */
qnoise_status qn_take_text(qn_text_buffer *buffer, char **text);

#endif
