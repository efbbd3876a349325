/* Buffers that are freed together. */
#ifndef QN_CODE_POOL_H
#define QN_CODE_POOL_H

#include <qnoise/status.h>

/* A zeroed pool is empty. */
typedef struct {
    void *newest;
    bool failed;
} qn_buffer_pool;

/* Aligned for any vector. NULL if there is no memory, which the pool remembers. */
void *qn_take(qn_buffer_pool *pool, size_t count, size_t size);
void *qn_take_zeroed(qn_buffer_pool *pool, size_t count, size_t size);

/* Whether every buffer so far was there to take. */
qnoise_status qn_all_taken(const qn_buffer_pool *pool);

void qn_release_buffers(qn_buffer_pool *pool);

#endif
