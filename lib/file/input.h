/* Buffered bytes from a file or a pipe. */
#ifndef QN_FILE_INPUT_H
#define QN_FILE_INPUT_H

#include <qnoise/status.h>

enum { QN_INPUT_BUFFER_SIZE = 1 << 16 };

typedef struct {
    char *name; /* for messages */
    int descriptor;
    bool is_regular;
    uint64_t origin; /* a redirected standard input need not start at 0 */
    uint64_t size;   /* of a regular file when it was opened; what is appended later is not read */
    uint64_t fetched;
    size_t at, end; /* the unread part of the buffer */
    unsigned char buffer[QN_INPUT_BUFFER_SIZE];
} qn_input;

/* "-" is standard input. Closing NULL is allowed. */
qnoise_status qn_input_open(const char *path, qn_input **input);
void qn_input_close(qn_input *input);

/* Waits until the buffer holds `wanted` bytes, at most its size, or the input ends. */
qnoise_status qn_input_fill(qn_input *input, size_t wanted);

/* Waits for whole units only: *size is a multiple of `unit` unless the input has ended. */
qnoise_status qn_input_read(qn_input *input, void *bytes, size_t capacity, size_t unit,
                            size_t *size);

/* Offsets count from the origin. Only a regular file can seek. */
uint64_t qn_input_offset(const qn_input *input);
qnoise_status qn_input_seek(qn_input *input, uint64_t offset);

#endif
