#include "file/input.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static qnoise_status cannot_read(const char *name, int error)
{
    return QN_FAIL(QNOISE_ERROR_IO, "cannot read %s: %s", name, strerror(error));
}

static qnoise_status open_descriptor(qn_input *input, const char *path)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    input->descriptor = -1;
    input->name = strdup(is_stdin ? "standard input" : path);
    if (!input->name) {
        return QN_OUT_OF_MEMORY();
    }
    input->descriptor =
        is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat facts;
    if (input->descriptor < 0 || fstat(input->descriptor, &facts) != 0) {
        return cannot_read(input->name, errno);
    }
    if (S_ISDIR(facts.st_mode)) {
        return cannot_read(input->name, EISDIR);
    }
    const off_t origin = lseek(input->descriptor, 0, SEEK_CUR);
    input->is_regular = S_ISREG(facts.st_mode) && origin >= 0 && origin <= facts.st_size;
    if (input->is_regular) {
        input->origin = (uint64_t)origin;
        input->size = (uint64_t)(facts.st_size - origin);
    }
    return QNOISE_OK;
}

qnoise_status qn_input_open(const char *path, qn_input **input)
{
    qn_input *made = calloc(1, sizeof *made);
    if (!made) {
        return QN_OUT_OF_MEMORY();
    }
    const qnoise_status status = open_descriptor(made, path);
    if (status != QNOISE_OK) {
        qn_input_close(made);
        return status;
    }
    *input = made;
    return QNOISE_OK;
}

void qn_input_close(qn_input *input)
{
    if (!input) {
        return;
    }
    if (input->descriptor >= 0) {
        close(input->descriptor);
    }
    free(input->name);
    free(input);
}

/* *size is 0 only at the end. */
static qnoise_status fetch(qn_input *input, unsigned char *bytes, size_t capacity, size_t *size)
{
    if (input->is_regular && capacity > input->size - input->fetched) {
        capacity = (size_t)(input->size - input->fetched);
    }
    ssize_t got = 0;
    do {
        got = read(input->descriptor, bytes, capacity);
    } while (got < 0 && errno == EINTR);
    if (got < 0) {
        return cannot_read(input->name, errno);
    }
    *size = (size_t)got;
    input->fetched += *size;
    return QNOISE_OK;
}

qnoise_status qn_input_fill(qn_input *input, size_t wanted)
{
    if (input->end - input->at >= wanted) {
        return QNOISE_OK;
    }
    memmove(input->buffer, input->buffer + input->at, input->end - input->at);
    input->end -= input->at;
    input->at = 0;
    for (size_t got = 1; got > 0 && input->end < wanted; input->end += got) {
        QN_TRY(fetch(input, input->buffer + input->end, sizeof input->buffer - input->end, &got));
    }
    return QNOISE_OK;
}

qnoise_status qn_input_read(qn_input *input, void *bytes, size_t capacity, size_t unit,
                            size_t *size)
{
    const size_t buffered = input->end - input->at;
    *size = buffered < capacity ? buffered : capacity;
    memcpy(bytes, input->buffer + input->at, *size);
    input->at += *size;
    for (size_t got = 1; got > 0 && *size < capacity && (*size == 0 || *size % unit != 0);
         *size += got) {
        QN_TRY(fetch(input, (unsigned char *)bytes + *size, capacity - *size, &got));
    }
    return QNOISE_OK;
}

uint64_t qn_input_offset(const qn_input *input)
{
    return input->fetched - (input->end - input->at);
}

qnoise_status qn_input_seek(qn_input *input, uint64_t offset)
{
    if (!input->is_regular) {
        return cannot_read(input->name, ESPIPE);
    }
    offset = offset < input->size ? offset : input->size;
    if (lseek(input->descriptor, (off_t)(input->origin + offset), SEEK_SET) < 0) {
        return cannot_read(input->name, errno);
    }
    input->fetched = offset;
    input->at = input->end = 0;
    return QNOISE_OK;
}
