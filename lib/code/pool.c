#include "code/pool.h"

#include "base/error.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* Each buffer follows a pointer to the one before it, in a header that keeps the alignment. */
enum { HEADER_BYTES = 64 };

void *qn_take(qn_buffer_pool *pool, size_t count, size_t size)
{
    void **block = qn_allocate_aligned(HEADER_BYTES + count * size, 1);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    *block = pool->newest;
    pool->newest = block;
    return (char *)block + HEADER_BYTES;
}

void *qn_take_zeroed(qn_buffer_pool *pool, size_t count, size_t size)
{
    void *buffer = qn_take(pool, count, size);
    return buffer ? memset(buffer, 0, count * size) : NULL;
}

qnoise_status qn_all_taken(const qn_buffer_pool *pool)
{
    return pool->failed ? QN_OUT_OF_MEMORY() : QNOISE_OK;
}

void qn_release_buffers(qn_buffer_pool *pool)
{
    while (pool->newest) {
        void **block = pool->newest;
        pool->newest = *block;
        free(block);
    }
}
