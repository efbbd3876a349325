/* From a point's counts to its row. */
#include "ber/rare.h"
#include "ber/sweep.h"
#include "ber/theory.h"

#include <math.h>

static double rate(uint64_t errors, uint64_t total, double weight)
{
    return total > 0 ? weight * (double)errors / (double)total : NAN;
}

static uint64_t count_if(bool applies, uint64_t count)
{
    return applies ? count : QNOISE_BER_NO_COUNT;
}

qnoise_ber_row qn_make_row(const qn_ber_plan *plan, const qn_point *point,
                           const qn_progress *progress, qn_stop stop)
{
    const qn_tally *tally = &progress->tally;
    const qn_counts *total = &tally->total;
    const double weight = plan->settings.rare ? qn_rare_weight(point) : 1;
    const double pass_units = point->layout.pass_units;
    const qn_interval interval =
        tally->units > 0 ? qn_ber_interval(tally, &point->layout) : (qn_interval){0, 1};
    return (qnoise_ber_row){
        .mod = point->mod_name,
        .code = point->modulation ? point->code->name : "",
        .receiver = point->modulation ? qnoise_ber_receiver_name(point->receiver) : "",
        .snr_def = qnoise_snr_def_name(plan->settings.config.snr_def),
        .kappa = point->kappa,
        .ebn0_db = point->ebn0_db,
        .esn0_db = point->esn0_db,
        .bits = total->bits,
        .bit_errors = total->bit_errors,
        .frames = count_if(total->frames > 0, total->frames),
        .frame_errors = count_if(total->frames > 0, total->frame_errors),
        .symbols = count_if(total->symbols > 0, total->symbols),
        .symbol_errors = count_if(total->symbols > 0, total->symbol_errors),
        .ber = weight == 0 ? 0 : rate(total->bit_errors, total->bits, weight),
        .ber_lo = weight * interval.low,
        .ber_hi = weight * interval.high,
        .fer = rate(total->frame_errors, total->frames, 1),
        .ser = rate(total->symbol_errors, total->symbols, weight),
        .ber_theory = stop == QN_GO_ON ? NAN : qn_ber_theory(plan, point),
        .weight = weight,
        .noise_passes = pass_units > 0 ? (double)tally->units / pass_units : NAN,
        .seconds = progress->seconds,
        .stop = qn_stop_name(stop),
    };
}
