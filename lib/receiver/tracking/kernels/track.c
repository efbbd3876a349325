/* The rounds of the tracking receiver; plan.h describes the method. */
#include "receiver/tracking/kernels/load.h"
#include "receiver/tracking/kernels/posterior.h"
#include "receiver/tracking/kernels/verdict.h"

#include <complex.h>

static void *take(char *scratch, size_t *used, size_t bytes)
{
    *used += bytes;
    return scratch ? scratch + (*used - bytes) : NULL;
}

/* Returns the bytes that it takes of `scratch`, which may be NULL. */
static size_t lay_out(const qn_plan *plan, char *scratch, window *w)
{
    w->plan = plan;
    w->sample_count = plan->periods * plan->link->sps;
    w->symbol_count = plan->periods + plan->span - 1;
    w->first_symbol = plan->span - 1 - plan->tail;
    const size_t columns = w->symbol_count * plan->advance + plan->band;
    size_t used = 0;
    w->rows = take(scratch, &used, w->sample_count * plan->axes * sizeof(row));
    w->samples = take(scratch, &used, w->sample_count * sizeof(sample));
    w->unknowns = take(scratch, &used, w->symbol_count * plan->dims * sizeof(unknown));
    w->symbols = take(scratch, &used, w->symbol_count * sizeof(symbol));
    w->band = take(scratch, &used, columns * plan->band * sizeof(floats));
    w->side = take(scratch, &used, columns * sizeof(floats));
    w->spare = take(scratch, &used, 2 * plan->band * sizeof(floats));
    w->weights = take(scratch, &used, plan->link->points.count * sizeof(floats));
    w->least = take(scratch, &used, sizeof(floats));
    return used;
}

static size_t scratch_bytes(const qn_plan *plan)
{
    window w;
    return lay_out(plan, NULL, &w);
}

static void run_rounds(const window *w)
{
    const qn_tracked_link *link = w->plan->link;
    /* Beliefs narrow by a fixed factor a round, and a larger constellation needs them narrower. */
    const size_t rounds = 4 + (link->points.bits - 1) / 2;
    start_symbols(w);
    start_levels(w);
    find_prior(w);
    for (size_t round = 1; round <= rounds; round++) {
        update_precisions(w);
        find_posterior(w, round == rounds && link->pulse_length == 1);
        update_levels(w);
        if (round < rounds && w->plan->dims == 2) {
            update_symbols(w, 2);
        } else if (round < rounds) {
            update_symbols(w, 1);
        }
    }
}

static void give_llrs(const window *w, const qn_windows *job, size_t first, size_t count)
{
    const size_t bits = w->plan->link->points.bits;
    const size_t origin = qn_first_symbol_of(job->first_window);
    for (size_t period = first > 0 ? QN_MARGIN : 0; period < QN_MARGIN + QN_HOP; period++) {
        floats llrs[QN_MOST_BITS] = {0};
        find_llrs(w, period, llrs);
        for (size_t lane = 0; lane < (period < QN_MARGIN ? 1 : count); lane++) {
            const size_t n = (first + lane) * QN_HOP + period;
            for (size_t bit = 0; bit < bits && n < job->symbols; bit++) {
                job->llr[(n - origin) * bits + bit] = llrs[bit][lane];
            }
        }
    }
}

static void track(const qn_plan *plan, const qn_windows *job, void *scratch)
{
    const qn_points *points = &plan->link->points;
    const double peak = points->peak > 0 ? points->peak : 1;
    window w;
    lay_out(plan, scratch, &w);
    for (size_t point = 0; point < points->count; point++) {
        w.points[point][0] = (float)(crealf(points->at[point]) / peak);
        w.points[point][1] = (float)(cimagf(points->at[point]) / peak);
    }
    w.half_gap = (float)(points->half_gap / peak);
    for (size_t done = 0; done < job->windows; done += FLOATS) {
        const size_t count = qn_smaller(job->windows - done, FLOATS);
        load_windows(&w, job, job->first_window + done, count);
        run_rounds(&w);
        give_llrs(&w, job, job->first_window + done, count);
    }
}

const qn_tracking_kernels QN_KERNEL(qn_tracking) = {scratch_bytes, track};
