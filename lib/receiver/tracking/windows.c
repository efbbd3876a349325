/* Handing windows to the kernel, or to the demapper where that is exact. */
#include "receiver/tracking/windows.h"

#include "base/sizes.h"

static void demap_windows(const qnoise_tracker *tracker, const qn_windows *job)
{
    const size_t first = qn_first_symbol_of(job->first_window);
    const size_t past =
        qn_smaller(qn_first_symbol_of(job->first_window + job->windows), job->symbols);
    const float *in = job->in + first * tracker->link.width;
    const float *gain = job->gain ? job->gain + first * tracker->link.width : NULL;
    if (tracker->link.width == 1) {
        qnoise_demapper_llr_f32(tracker->demapper, in, gain, job->llr, past - first);
    } else {
        qnoise_demapper_llr_cf32(tracker->demapper, (const qnoise_cf32 *)in,
                                 (const qnoise_cf32 *)gain, job->llr, past - first);
    }
}

void qn_track_windows(qnoise_tracker *tracker, qn_windows job)
{
    job.scale = tracker->scale;
    if (tracker->demapper) {
        demap_windows(tracker, &job);
    } else {
        const qn_plan *plan = &tracker->plans[job.gain != NULL];
        qn_tracking_for(qn_isa_in_use())->track(plan, &job, tracker->scratch);
    }
}

void qnoise_tracker_llr(qnoise_tracker *tracker, const float *in, const float *gain, float *llr,
                        size_t symbols)
{
    qn_windows job = {
        .in = in, .gain = gain, .symbols = symbols, .windows = qn_windows_for(symbols)};
    job.llr = llr;
    if (symbols > 0) {
        qn_track_windows(tracker, job);
    }
}
