#include "ber/worker.h"

#include "base/error.h"

#include <string.h>

_Static_assert(sizeof(qn_batch) <= sizeof(qnoise_ber_task), "a task must hold a batch");

static const uint64_t MOST_BITS_IN_A_TRIAL = UINT64_C(1000000000000000);

qn_batch qn_batch_of(const qnoise_ber_task *task)
{
    qn_batch batch;
    memcpy(&batch, task, sizeof batch);
    return batch;
}

qnoise_ber_task qn_task_of(const qn_batch *batch)
{
    qnoise_ber_task task = {{0}};
    memcpy(&task, batch, sizeof *batch);
    return task;
}

/* Never 0, which some generators take to mean the clock. The stride keeps the runs apart when a
 * link also uses seed + 1. */
static uint64_t trial_seed(const qn_point *point, uint64_t unit)
{
    const uint64_t prime = 2147483647;
    const uint64_t stride = 1327217885;
    return 1 + (point->seed % prime + unit % prime * stride) % prime;
}

static qnoise_status run_own_link(const qnoise_ber_config *config, const qn_point *point,
                                  uint64_t unit, qn_counts *counts)
{
    qnoise_ber_trial trial = {.kappa = point->kappa,
                              .ebn0_db = point->ebn0_db,
                              .esn0_db = point->esn0_db,
                              .scale = point->scale,
                              .seed = trial_seed(point, unit)};
    qn_set_error("the link failed");
    QN_TRY(config->link(config->link_context, &trial));
    QN_TRY(qn_check_count("the link's bits", trial.bits, 1, MOST_BITS_IN_A_TRIAL));
    QN_TRY(qn_check_count("the link's bit_errors", trial.bit_errors, 0, trial.bits));
    QN_TRY(qn_check_count("the link's frames", trial.frames, 0, trial.bits));
    QN_TRY(qn_check_count("the link's frame_errors", trial.frame_errors, 0, trial.frames));
    *counts = (qn_counts){.bits = trial.bits,
                          .bit_errors = trial.bit_errors,
                          .frames = trial.frames,
                          .frame_errors = trial.frame_errors};
    return QNOISE_OK;
}

static qnoise_status move_to(qn_worker *worker, const qn_ber_plan *plan, const qn_point *point)
{
    if (worker->point != point && point->modulation) {
        qn_worker_close(worker);
        QN_TRY(plan->settings.rare ? qn_rare_create(point, &worker->rare)
                                   : qn_link_create(plan, point, &worker->link));
        worker->point = point;
    }
    return QNOISE_OK;
}

qnoise_status qn_worker_run(qn_worker *worker, const qn_ber_plan *plan, qn_batch *batch,
                            const atomic_bool *abandon)
{
    const qn_point *point = &plan->points[batch->point];
    QN_TRY(move_to(worker, plan, point));
    batch->tally = (qn_tally){0};
    for (uint64_t done = 0; done < batch->units && !atomic_load(abandon); done++) {
        const uint64_t unit = batch->first_unit + done;
        qn_counts counts = {0};
        if (worker->link) {
            counts = qn_link_run_unit(worker->link, unit, abandon);
        } else if (worker->rare) {
            counts = qn_rare_run_unit(worker->rare, unit);
        } else {
            QN_TRY(run_own_link(&plan->settings.config, point, unit, &counts));
        }
        qn_tally_add_unit(&batch->tally, &counts);
    }
    return QNOISE_OK;
}

void qn_worker_close(qn_worker *worker)
{
    qn_link_destroy(worker->link);
    qn_rare_destroy(worker->rare);
    *worker = (qn_worker){0};
}
