/* Keeps two sweeps from saving to one results file. */
#ifndef QN_FILE_LOCK_H
#define QN_FILE_LOCK_H

#include <qnoise/status.h>

#include <limits.h>

/* All zeros is a lock that is not held. */
typedef struct {
    char path[PATH_MAX];
    int descriptor;
    bool is_held;
} qn_file_lock;

/* Fails only if someone holds the lock: where no lock can be had, the sweep runs without one. */
qnoise_status qn_file_lock_take(qn_file_lock *lock, const char *results_path);
void qn_file_lock_release(qn_file_lock *lock);

#endif
