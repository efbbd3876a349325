/* A sweep's state. Only the thread that runs the sweep changes it. */
#ifndef QN_SWEEP_SWEEP_H
#define QN_SWEEP_SWEEP_H

#include "sweep/interval.h"
#include "sweep/plan/parameters.h"
#include "sweep/plan/plan.h"
#include "sweep/stopping.h"
#include "sweep/worker.h"

/* A batch that was handed out. Batches are counted in order, whichever comes back first. */
typedef struct qn_pending {
    struct qn_pending *next;
    uint64_t first_unit, units;
    bool returned;
    qn_tally tally;
} qn_pending;

typedef enum { QN_OPEN, QN_FINISHED, QN_SKIPPED } qn_stage;

typedef struct {
    qn_stage stage;
    qn_tally tally;
    double seconds;     /* during which it had batches out */
    double timed_until; /* the clock when `seconds` was last brought up to date */
    qn_pending *oldest, *newest;
    size_t pending_count;
    qnoise_ber_row row; /* once finished */
    char note[QN_LONGEST_CELL];
} qn_progress;

struct qnoise_ber_sweep {
    qn_ber_plan plan;
    qn_parameters parameters;
    qn_progress *points;
    size_t settled_count;
    qnoise_ber_row current_row;
    double run_started, run_cost; /* of the latest run: the clock, and the cost of its counts */
};

static inline double qn_bit_cost(const qn_point *point)
{
    return point->unit.cost > 0 ? point->unit.cost / (double)point->unit.size.bits : 1;
}

/* False for a batch of a sweep with other parameters, or of another release. */
bool qn_is_own_batch(const qnoise_ber_sweep *sweep, const qn_batch *batch);

/* The row for a point's counts so far. */
qnoise_ber_row qn_make_row(const qn_point *point, qn_progress *progress, qn_stop stop);

/* Makes the point's row from its tally, and skips what ber_floor then rules out. */
void qn_finish_point(qnoise_ber_sweep *sweep, size_t point, qn_stop stop);

/* Batches that are out will be handed out again. */
void qn_forget_pending(qn_progress *progress);

#endif
