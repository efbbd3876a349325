/* A whole sample file in memory. */
#include "base/error.h"
#include "io/reader.h"

#include <stdlib.h>

static qnoise_status too_many(const qnoise_reader *reader, size_t max_count)
{
    return QN_FAIL(QNOISE_ERROR_DATA, "%s has more than the %zu %s allowed here", reader->info.name,
                   max_count, reader->info.columns > 1 ? "rows" : "samples");
}

/* *memory is the caller's to free, also after a failure. */
static qnoise_status load(qnoise_reader *reader, size_t max_count, bool as_f32, char **memory,
                          size_t *count)
{
    const size_t sample_size =
        qn_sample_values(&reader->info) * (as_f32 ? sizeof(float) : sizeof(double));
    const bool known = reader->info.count != QNOISE_UNKNOWN_COUNT;
    const uint64_t promised = known ? reader->info.count - reader->position : 0;
    if (promised > max_count) {
        return too_many(reader, max_count);
    }
    /* A pipe's header may promise more than comes. */
    const uint64_t certain = reader->input->is_regular ? promised : 0;
    size_t capacity = 0;
    for (size_t got = 1; got > 0; *count += got) {
        if (*count > max_count) {
            return too_many(reader, max_count);
        }
        if (*count == capacity) {
            const uint64_t wanted = capacity == 0 ? certain + 1 : capacity + capacity / 2 + 16;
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

static void *load_or_free(qnoise_reader *reader, size_t max_count, bool as_f32, size_t *count,
                          qnoise_status *status)
{
    char *memory = NULL;
    *count = 0;
    *status = load(reader, max_count, as_f32, &memory, count);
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
    *values = load_or_free(reader, max_count, true, count, &status);
    return status;
}

qnoise_status qnoise_reader_load_f64(qnoise_reader *reader, size_t max_count, double **values,
                                     size_t *count)
{
    qnoise_status status = QNOISE_OK;
    *values = load_or_free(reader, max_count, false, count, &status);
    return status;
}
