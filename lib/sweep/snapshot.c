#include "sweep/snapshot.h"

#include "base/error.h"
#include "base/parameter.h"
#include "dist/law_config.h"
#include "sweep/sweep.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    size_t offset; /* in qn_progress */
    bool is_real;
} saved_value;

static const saved_value saved_values[QN_BER_SAVED_VALUES] = {
    {"bits", offsetof(qn_progress, tally.total.bits), false},
    {"bit_errors", offsetof(qn_progress, tally.total.bit_errors), false},
    {"frames", offsetof(qn_progress, tally.total.frames), false},
    {"frame_errors", offsetof(qn_progress, tally.total.frame_errors), false},
    {"symbols", offsetof(qn_progress, tally.total.symbols), false},
    {"symbol_errors", offsetof(qn_progress, tally.total.symbol_errors), false},
    {"units", offsetof(qn_progress, tally.units), false},
    {"units_with_errors", offsetof(qn_progress, tally.units_with_errors), false},
    {"most_errors_in_a_unit", offsetof(qn_progress, tally.most_errors_in_a_unit), false},
    {"errors_squared", offsetof(qn_progress, tally.errors_squared), true},
    {"errors_by_bits", offsetof(qn_progress, tally.errors_by_bits), true},
    {"bits_squared", offsetof(qn_progress, tally.bits_squared), true},
    {"seconds", offsetof(qn_progress, seconds), true},
    {"most_frame_errors_in_a_unit", offsetof(qn_progress, tally.most_frame_errors_in_a_unit),
     false},
    {"frame_errors_squared", offsetof(qn_progress, tally.frame_errors_squared), true},
};

/* The first release saved only these. */
enum { ALWAYS_SAVED = 13 };

const qn_ber_parameter *qn_ber_parameter_at(const qnoise_ber_sweep *sweep, size_t index)
{
    return index < sweep->parameters.count ? &sweep->parameters.list[index] : NULL;
}

const char *qn_ber_saved_name(size_t index)
{
    return index < QN_BER_SAVED_VALUES ? saved_values[index].name : NULL;
}

static bool counts_are_possible(const qn_point *point, const qn_tally *tally)
{
    const qn_counts *size = &point->unit.size;
    const qn_counts *total = &tally->total;
    if (total->bit_errors > total->bits || total->frame_errors > total->frames ||
        total->symbol_errors > total->symbols || total->frames > total->bits) {
        return false;
    }
    if (size->bits == 0) {
        return total->symbols == 0;
    }
    return tally->units <= qn_most_units(point) && total->bits == tally->units * size->bits &&
           total->frames == tally->units * size->frames &&
           total->symbols == tally->units * size->symbols &&
           total->frame_errors <= total->bit_errors && total->symbol_errors <= total->bit_errors;
}

static bool has_shape(const qnoise_law_config *law, const qnoise_ber_row *row)
{
    const qnoise_parameter *each = NULL;
    for (size_t i = 0; (each = qn_law_row(law->law, i)) && !qn_is_list(each); i++) {
        if (!qn_same_value(qn_get_real(each, law), qn_get_real(each, &row->law_config))) {
            return false;
        }
    }
    return true;
}

static bool is_on_curve(const qn_point *point, const qnoise_ber_row *row)
{
    const bool same_noise = isnan(row->kappa) ? point->noise->law.law != QNOISE_LAW_COUPLED &&
                                                    has_shape(&point->noise->law, row)
                                              : qn_same_value(point->kappa, row->kappa);
    return same_noise && !strcmp(point->mod_name, row->mod) &&
           (!*point->code_name ||
            (!strcmp(point->code_name, row->code) && !strcmp(point->receiver_name, row->receiver)));
}

/* The number of points if there is none. */
static size_t find_point(const qn_ber_plan *plan, const qnoise_ber_row *row)
{
    const qnoise_ber_config *config = &plan->settings.config;
    size_t index = 0;
    while (index < config->ebn0_count && !qn_same_value(config->ebn0[index], row->ebn0_db)) {
        index++;
    }
    if (index == config->ebn0_count) {
        return plan->point_count;
    }
    while (index < plan->point_count && !is_on_curve(&plan->points[index], row)) {
        index += config->ebn0_count;
    }
    return index < plan->point_count ? index : plan->point_count;
}

static qn_stop find_stop(const char *name)
{
    for (size_t stop = 0; qn_stop_name(stop); stop++) {
        if (!strcmp(qn_stop_name(stop), name)) {
            return (qn_stop)stop;
        }
    }
    return QN_GO_ON;
}

static bool stop_is_possible(const qn_point *point, const qn_counts *total, qn_stop stop)
{
    const qnoise_ber_config *config = point->config;
    switch (stop) {
    case QN_STOP_ERRORS:
        return config->errors > 0 && total->bit_errors >= config->errors;
    case QN_STOP_FRAME_ERRORS:
        return config->frame_errors > 0 && total->frame_errors >= config->frame_errors;
    case QN_STOP_BITS:
        return total->bits >= config->max_bits;
    case QN_STOP_TIME:
        return config->max_seconds > 0 && total->bits > 0;
    case QN_STOP_EXACT:
        return total->bits == 0 && qn_point_weight(point) == 0;
    default:
        return false;
    }
}

static uint64_t count_or_zero(uint64_t count)
{
    return count == QNOISE_BER_NO_COUNT ? 0 : count;
}

static qnoise_status refuse_row(const qnoise_ber_row *row, const char *fault)
{
    return QN_FAIL(QNOISE_ERROR_DATA, "the row for %.64s at %s dB %s", row->mod,
                   QN_REAL(row->ebn0_db), fault);
}

qnoise_status qn_ber_restore_row(qnoise_ber_sweep *sweep, const qnoise_ber_row *row)
{
    const qn_ber_plan *plan = &sweep->plan;
    const size_t index = find_point(plan, row);
    if (index == plan->point_count) {
        return refuse_row(row, "is not a point of this sweep");
    }
    const qn_point *point = &plan->points[index];
    qn_progress *progress = &sweep->points[index];
    if (progress->stage == QN_FINISHED) {
        return refuse_row(row, "is there twice");
    }
    const uint64_t unit_bits = point->unit.size.bits;
    const qn_tally tally = {.total = {row->bits, row->bit_errors, count_or_zero(row->frames),
                                      count_or_zero(row->frame_errors), count_or_zero(row->symbols),
                                      count_or_zero(row->symbol_errors)},
                            .units = unit_bits ? row->bits / unit_bits : 0};
    const qn_stop stop = find_stop(row->stop);
    if (row->bits == QNOISE_BER_NO_COUNT || !counts_are_possible(point, &tally) ||
        !stop_is_possible(point, &tally.total, stop) ||
        !(0 <= row->ber_lo && row->ber_lo <= row->ber_hi && row->ber_hi <= 1) ||
        !(row->seconds >= 0)) {
        return refuse_row(row, "has values that this sweep could not have given");
    }
    progress->tally = tally;
    qn_tally_bound_frames(&progress->tally);
    progress->seconds = row->seconds;
    qn_finish_point(sweep, index, stop);
    progress->row.ber_lo = row->ber_lo;
    progress->row.ber_hi = row->ber_hi;
    if (row->fer_lo <= row->fer_hi) {
        progress->row.fer_lo = row->fer_lo;
        progress->row.fer_hi = row->fer_hi;
    }
    return QNOISE_OK;
}

bool qn_ber_save_point(const qnoise_ber_sweep *sweep, size_t point,
                       qnoise_number_text values[QN_BER_SAVED_VALUES])
{
    const qn_progress *progress = &sweep->points[point];
    if (progress->stage != QN_OPEN || progress->tally.units == 0) {
        return false;
    }
    for (size_t i = 0; i < QN_BER_SAVED_VALUES; i++) {
        const void *field = (const char *)progress + saved_values[i].offset;
        if (saved_values[i].is_real) {
            values[i] = qnoise_format_real(*(const double *)field);
        } else {
            snprintf(values[i].text, sizeof values[i].text, "%" PRIu64, *(const uint64_t *)field);
        }
    }
    return true;
}

static qnoise_status read_saved(const saved_value *value, const char *text, qn_progress *progress)
{
    void *field = (char *)progress + value->offset;
    if (!text) {
        return QN_REFUSE("%s is missing", value->name);
    }
    if (!value->is_real) {
        return qnoise_parse_count(value->name, text, field);
    }
    QN_TRY(qnoise_parse_real(value->name, text, field));
    return qn_check_not_negative(value->name, *(const double *)field);
}

qnoise_status qn_ber_restore_point(qnoise_ber_sweep *sweep, size_t point,
                                   const char *const values[QN_BER_SAVED_VALUES])
{
    const qn_ber_plan *plan = &sweep->plan;
    if (point >= plan->point_count) {
        return QN_FAIL(QNOISE_ERROR_DATA, "there is no point %zu in a sweep of %zu", point,
                       plan->point_count);
    }
    /* The first release decoded h128 less well, and the two counts must not be mixed. */
    const bool is_outdated =
        !values[ALWAYS_SAVED] && strcmp(plan->points[point].code_name, "h128") == 0;
    if (sweep->points[point].stage != QN_OPEN || is_outdated) {
        return QNOISE_OK;
    }
    qn_progress saved = {0};
    const size_t count = values[ALWAYS_SAVED] ? QN_BER_SAVED_VALUES : ALWAYS_SAVED;
    for (size_t i = 0; i < count; i++) {
        if (read_saved(&saved_values[i], values[i], &saved) != QNOISE_OK) {
            return QN_FAIL(QNOISE_ERROR_DATA, "point %zu: %s", point, qnoise_last_error());
        }
    }
    if (count == ALWAYS_SAVED) {
        qn_tally_bound_frames(&saved.tally);
    }
    const qn_tally *tally = &saved.tally;
    const uint64_t errors = tally->total.bit_errors;
    if (!counts_are_possible(&plan->points[point], tally) || tally->units == 0 ||
        tally->units > tally->total.bits || tally->total.bits >= plan->settings.config.max_bits ||
        tally->units_with_errors > tally->units || tally->units_with_errors > errors ||
        tally->most_errors_in_a_unit > errors || (tally->errors_squared > 0) != (errors > 0) ||
        tally->most_frame_errors_in_a_unit > tally->total.frame_errors ||
        tally->frame_errors_squared < (double)tally->total.frame_errors) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "point %zu has counts that this sweep could not have given", point);
    }
    sweep->points[point] = saved;
    return QNOISE_OK;
}
