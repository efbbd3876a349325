/* From a point's counts to its row. */
#include "sweep/sweep.h"

#include <math.h>
#include <stdio.h>

/* An unbroken run averages a process once it has lasted this many times its memory. */
static const double MEMORIES_TO_AVERAGE = 10;

static double rate(uint64_t errors, uint64_t total, double weight)
{
    return total > 0 ? weight * (double)errors / (double)total : NAN;
}

static uint64_t count_if(bool applies, uint64_t count)
{
    return applies ? count : QNOISE_BER_NO_COUNT;
}

static const char *write_note(const qn_point *point, qn_progress *progress)
{
    const char *first = point->layout.packet.note ? point->layout.packet.note : "";
    const bool is_short = (double)progress->tally.units < MEMORIES_TO_AVERAGE * point->unit.memory;
    snprintf(progress->note, sizeof progress->note, "%s%s%s", first, *first && is_short ? ". " : "",
             is_short ? "The memory is longer than this point can average: it is a mean over "
                        "independent stretches and one unbroken run may differ"
                      : "");
    return progress->note;
}

qnoise_ber_row qn_make_row(const qn_point *point, qn_progress *progress, qn_stop stop)
{
    const qn_tally *tally = &progress->tally;
    const qn_counts *total = &tally->total;
    const double weight = qn_point_weight(point);
    const double pass_units = point->unit.in_a_pass;
    const qn_interval interval =
        tally->units > 0 ? qn_ber_interval(tally, &point->unit) : (qn_interval){0, 1};
    const qn_interval frames =
        total->frames > 0 ? qn_fer_interval(tally, &point->unit) : (qn_interval){NAN, NAN};
    const qnoise_law law = point->noise->law.law;
    return (qnoise_ber_row){
        .mod = point->mod_name,
        .code = point->code_name,
        .receiver = point->receiver_name,
        .snr_def = qnoise_snr_def_name(point->config->snr_def),
        .kappa = law == QNOISE_LAW_COUPLED ? point->kappa : NAN,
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
        .ber_theory = stop == QN_GO_ON ? NAN : qn_exact_rate(point),
        .weight = weight,
        .noise_passes = pass_units > 0 ? (double)tally->units / pass_units : NAN,
        .seconds = progress->seconds,
        .stop = qn_stop_name(stop),
        .fer_lo = frames.low,
        .fer_hi = frames.high,
        .note = write_note(point, progress),
        .law = point->config->recording ? ""
               : point->noise->model    ? "model"
                                        : qnoise_law_name(law),
        .law_config = point->noise->law,
    };
}
