/* A sample file in memory. */
#include "base/error.h"
#include "samples/reader.h"

#include <stdlib.h>

typedef struct {
    size_t max_count;
    bool refuses_more;
    bool as_f32;
} load_request;

static uint64_t promised_count(const qnoise_reader *reader)
{
    return reader->info.count == QNOISE_UNKNOWN_COUNT ? 0 : reader->info.count - reader->position;
}

/* Reads up to `most` samples. *memory is the caller's to free, also after a failure. */
static qnoise_status read_up_to(qnoise_reader *reader, size_t most, bool as_f32, char **memory,
                                size_t *count)
{
    const size_t sample_size =
        qn_sample_values(&reader->info) * (as_f32 ? sizeof(float) : sizeof(double));
    /* A pipe's header may promise more than comes. */
    const uint64_t certain = reader->input->is_regular ? promised_count(reader) : 0;
    size_t capacity = 0;
    for (size_t got = 1; got > 0 && *count < most; *count += got) {
        if (*count == capacity) {
            uint64_t wanted = capacity == 0 ? certain + 1 : capacity + capacity / 2 + 16;
            wanted = wanted < most ? wanted : most;
            char *grown =
                wanted <= PTRDIFF_MAX / sample_size ? realloc(*memory, wanted * sample_size) : NULL;
            if (!grown) {
                return QN_FAIL(QNOISE_ERROR_MEMORY, "out of memory for the samples of %s",
                               reader->info.name);
            }
            *memory = grown;
            capacity = (size_t)wanted;
        }
        void *next = *memory + *count * sample_size;
        QN_TRY(as_f32 ? qnoise_reader_read_f32(reader, next, capacity - *count, &got)
                      : qnoise_reader_read_f64(reader, next, capacity - *count, &got));
    }
    return QNOISE_OK;
}

static qnoise_status fill(qnoise_reader *reader, load_request request, char **memory, size_t *count)
{
    const size_t limit = request.max_count;
    if (!request.refuses_more || promised_count(reader) <= limit) {
        const size_t most = limit + (request.refuses_more && limit < SIZE_MAX);
        QN_TRY(read_up_to(reader, most, request.as_f32, memory, count));
        if (*count <= limit) {
            return QNOISE_OK;
        }
    }
    return QN_FAIL(QNOISE_ERROR_DATA, "%s has more than the %zu %s allowed here", reader->info.name,
                   limit, reader->info.columns > 1 ? "rows" : "samples");
}

static void *load(qnoise_reader *reader, load_request request, size_t *count, qnoise_status *status)
{
    char *memory = NULL;
    *count = 0;
    *status = fill(reader, request, &memory, count);
    if (*status != QNOISE_OK) {
        free(memory);
        *count = 0;
        return NULL;
    }
    return memory;
}

qnoise_status qnoise_reader_load_f32(qnoise_reader *reader, size_t max_count, float **values,
                                     size_t *count)
{
    qnoise_status status = QNOISE_OK;
    *values = load(reader, (load_request){max_count, .refuses_more = true, .as_f32 = true}, count,
                   &status);
    return status;
}

qnoise_status qnoise_reader_load_f64(qnoise_reader *reader, size_t max_count, double **values,
                                     size_t *count)
{
    qnoise_status status = QNOISE_OK;
    *values = load(reader, (load_request){max_count, .refuses_more = true}, count, &status);
    return status;
}

qnoise_status qnoise_reader_load_first_f32(qnoise_reader *reader, size_t max_count, float **values,
                                           size_t *count)
{
    qnoise_status status = QNOISE_OK;
    *values = load(reader, (load_request){max_count, .as_f32 = true}, count, &status);
    return status;
}

qnoise_status qnoise_reader_load_first_f64(qnoise_reader *reader, size_t max_count, double **values,
                                           size_t *count)
{
    qnoise_status status = QNOISE_OK;
    *values = load(reader, (load_request){.max_count = max_count}, count, &status);
    return status;
}
