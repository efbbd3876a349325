#include "receiver/tracking/plan.h"

#include "base/error.h"
#include "base/sizes.h"

#include <math.h>
#include <stdlib.h>

static void lay_out(const qn_tracked_link *link, bool has_gain, qn_plan *plan)
{
    const qn_habits *habits = &link->habits;
    const bool crossed = link->width == 2 && habits->predictor.crossed;
    plan->link = link;
    plan->dims = link->points.real && !has_gain ? 1 : link->width;
    plan->axes = crossed || habits->level.shared ? link->width : plan->dims;
    plan->systems = crossed ? 1 : plan->dims;
    plan->tail = (link->pulse_length - 1) / link->sps;
    plan->periods = QN_HOP + 2 * QN_MARGIN + plan->tail;
    plan->span = (link->pulse_length - 1 + habits->predictor.order) / link->sps + 1;
    plan->warm_up = qn_divide_up(habits->predictor.order, link->sps);
    plan->rows = link->sps * (crossed ? 2 : 1);
    plan->advance = plan->dims / plan->systems;
    plan->band = plan->span * plan->advance;
}

/* What axis `from` of the symbol `back` periods earlier adds to an innovation of `sample`. */
static double response(const qn_tracked_link *link, size_t sample, size_t axis, size_t back,
                       size_t from)
{
    const qn_predictor *predictor = &link->habits.predictor;
    const size_t order = qn_smaller(sample, predictor->order);
    const size_t delay = back * link->sps + sample % link->sps;
    double sum = 0;
    for (size_t lag = 0; lag <= qn_smaller(order, delay); lag++) {
        if (delay - lag < link->pulse_length) {
            sum += (double)predictor->taps[order][axis][lag][from] * link->pulse[delay - lag];
        }
    }
    return sum;
}

static double tap_at(const qn_plan *plan, size_t index)
{
    const size_t rows_a_sample = plan->rows > plan->link->sps ? 2 : 1;
    const size_t rows_a_system = (plan->warm_up + 1) * plan->rows;
    const size_t unknown = index % plan->band;
    const size_t row = index / plan->band % rows_a_system;
    const size_t system = index / plan->band / rows_a_system;
    const size_t dims = plan->advance == 2 ? 2 : 1;
    return response(plan->link, row / rows_a_sample, system + row % rows_a_sample,
                    plan->span - 1 - unknown / dims, system + unknown % dims);
}

qnoise_status qn_plan_make(const qn_tracked_link *link, bool has_gain, qn_plan *plan)
{
    lay_out(link, has_gain, plan);
    const size_t rows = plan->systems * (plan->warm_up + 1) * plan->rows;
    plan->taps = calloc(rows * plan->band, sizeof *plan->taps);
    if (!plan->taps) {
        return QN_OUT_OF_MEMORY();
    }
    double longest = 1e-200;
    for (size_t row = 0; row < rows; row++) {
        double energy = 0;
        for (size_t k = 0; k < plan->band; k++) {
            const double tap = tap_at(plan, row * plan->band + k);
            energy += tap * tap;
        }
        longest = fmax(longest, energy);
    }
    plan->tap_size = sqrt(longest);
    for (size_t i = 0; i < rows * plan->band; i++) {
        plan->taps[i] = (float)(tap_at(plan, i) / plan->tap_size);
    }
    return QNOISE_OK;
}
