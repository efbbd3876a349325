#include "sweep/sweep.h"

#include "base/error.h"

#include <stdlib.h>

static qnoise_status open_sweep(qnoise_ber_sweep *sweep, const qnoise_ber_config *config)
{
    QN_TRY(qn_ber_plan_init(&sweep->plan, config));
    QN_TRY(qn_parameters_init(&sweep->parameters, &sweep->plan));
    sweep->points = calloc(sweep->plan.point_count, sizeof *sweep->points);
    return sweep->points ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

qnoise_status qnoise_ber_create(const qnoise_ber_config *config, qnoise_ber_sweep **sweep)
{
    *sweep = NULL;
    qnoise_ber_sweep *made = calloc(1, sizeof *made);
    if (!made) {
        return QN_OUT_OF_MEMORY();
    }
    const qnoise_status status = open_sweep(made, config);
    if (status != QNOISE_OK) {
        qnoise_ber_destroy(made);
        return status;
    }
    *sweep = made;
    return QNOISE_OK;
}

void qnoise_ber_destroy(qnoise_ber_sweep *sweep)
{
    if (!sweep) {
        return;
    }
    for (size_t point = 0; sweep->points && point < sweep->plan.point_count; point++) {
        qn_forget_pending(&sweep->points[point]);
    }
    free(sweep->points);
    qn_parameters_free(&sweep->parameters);
    qn_ber_plan_free(&sweep->plan);
    free(sweep);
}

bool qn_is_own_batch(const qnoise_ber_sweep *sweep, const qn_batch *batch)
{
    return batch->fingerprint == sweep->parameters.fingerprint &&
           batch->point < sweep->plan.point_count;
}

void qn_forget_pending(qn_progress *progress)
{
    while (progress->oldest) {
        qn_pending *next = progress->oldest->next;
        free(progress->oldest);
        progress->oldest = next;
    }
    progress->newest = NULL;
    progress->pending_count = 0;
}

static void skip_rest_of_curve(qnoise_ber_sweep *sweep, size_t point)
{
    const qn_point *points = sweep->plan.points;
    for (size_t later = point + 1; later % sweep->plan.settings.config.ebn0_count != 0; later++) {
        if (sweep->points[later].stage == QN_OPEN &&
            points[later].ebn0_db > points[point].ebn0_db) {
            sweep->points[later].stage = QN_SKIPPED;
        }
    }
}

void qn_finish_point(qnoise_ber_sweep *sweep, size_t point, qn_stop stop)
{
    const qn_ber_plan *plan = &sweep->plan;
    qn_progress *progress = &sweep->points[point];
    qn_forget_pending(progress);
    progress->stage = QN_FINISHED;
    progress->row = qn_make_row(&plan->points[point], progress, stop);
    if (progress->row.ber < plan->settings.config.ber_floor) {
        skip_rest_of_curve(sweep, point);
    }
    while (sweep->settled_count < plan->point_count &&
           sweep->points[sweep->settled_count].stage != QN_OPEN) {
        sweep->settled_count++;
    }
}

size_t qnoise_ber_point_count(const qnoise_ber_sweep *sweep)
{
    return sweep->plan.point_count;
}

size_t qnoise_ber_settled_count(const qnoise_ber_sweep *sweep)
{
    return sweep->settled_count;
}

const qnoise_ber_row *qnoise_ber_point_row(const qnoise_ber_sweep *sweep, size_t point)
{
    return point < sweep->plan.point_count && sweep->points[point].stage == QN_FINISHED
               ? &sweep->points[point].row
               : NULL;
}

const qnoise_ber_row *qnoise_ber_current_row(qnoise_ber_sweep *sweep)
{
    const size_t point = sweep->settled_count;
    if (point == sweep->plan.point_count) {
        return NULL;
    }
    sweep->current_row = qn_make_row(&sweep->plan.points[point], &sweep->points[point], QN_GO_ON);
    return &sweep->current_row;
}
