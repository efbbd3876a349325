/* Sharing a sweep among processes, as qnoise-mpi does.
 *
 * Every process creates the same sweep. One calls qnoise_ber_run, and from its watcher takes tasks
 * for the others and returns them when they come back. The others feed the tasks to a pool. */
#ifndef QNOISE_BER_TASKS_H
#define QNOISE_BER_TASKS_H

#include <qnoise/ber.h>

#define QNOISE_BER_TASK_WORDS 32

/* Some milliseconds of work, and then its counts. It may be copied to a process that has the same
 * release of the library. */
typedef struct {
    uint64_t words[QNOISE_BER_TASK_WORDS];
} qnoise_ber_task;

/* *found is false if there is nothing to hand out now. The sweep waits for a task that it needs,
 * so each must be returned within the same call of qnoise_ber_run, in any order. */
QNOISE_API qnoise_status qnoise_ber_take_task(qnoise_ber_sweep *sweep, qnoise_ber_task *task,
                                              bool *found);
QNOISE_API void qnoise_ber_return_task(qnoise_ber_sweep *sweep, const qnoise_ber_task *task);

/* The cores that this process may run on. */
QNOISE_API size_t qnoise_core_count(void);

typedef struct qnoise_ber_pool qnoise_ber_pool;

/* `threads` is as for qnoise_ber_run. The sweep must outlive the pool. */
QNOISE_API qnoise_status qnoise_ber_pool_create(const qnoise_ber_sweep *sweep, size_t threads,
                                                qnoise_ber_pool **pool);

/* Abandons the tasks that it holds. NULL is allowed. */
QNOISE_API void qnoise_ber_pool_destroy(qnoise_ber_pool *pool);

/* How many more tasks it takes before one is collected. */
QNOISE_API size_t qnoise_ber_pool_room(const qnoise_ber_pool *pool);
QNOISE_API qnoise_status qnoise_ber_pool_submit(qnoise_ber_pool *pool, const qnoise_ber_task *task);

/* Waits up to `seconds` (0 to 60) for a finished task. Fails if any task has failed. */
QNOISE_API qnoise_status qnoise_ber_pool_collect(qnoise_ber_pool *pool, double seconds,
                                                 qnoise_ber_task *task, bool *found);

#endif
