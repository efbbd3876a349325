/* Runs of wanted bytes that lie between headers, read as if they were one. */
#ifndef QN_FILE_RUNS_H
#define QN_FILE_RUNS_H

#include "file/input.h"

/* Moves `input` from the end of one run to the start of the next, and gives its size: 0 if there is
 * none, and QN_UNKNOWN_SIZE for all that is left. The input may end within a run. */
typedef qnoise_status qn_next_run(qn_input *input, void *state, uint64_t *size);

/* Wraps *input from its position on. `state` is copied, and each pass starts from that copy. If
 * `size` is unknown, a regular file is walked through once to find it. */
qnoise_status qn_input_join_runs(qn_input **input, qn_next_run *next, const void *state,
                                 size_t state_size, uint64_t size);

#endif
