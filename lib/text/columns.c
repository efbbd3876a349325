/* Which columns of a text file hold the samples. */
#include "base/error.h"
#include "base/names.h"
#include "text/cells.h"
#include "text/layout.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A time and an index may come before I and Q; more columns of numbers are always a question. */
enum { MOST_CANDIDATES = 4, MOST_LISTED = 8, ROWS_THAT_PROVE_A_RISE = 32 };

static const char *const axis_names[] = {"time",   "t",       "x-axis",    "s",
                                         "second", "seconds", "timestamp", "sequence",
                                         "index",  "zeit",    "temps",     NULL};
static const char *const real_names[] = {"i", "re", "real", "in-phase", "inphase", NULL};
static const char *const imaginary_names[] = {"q", "im", "imag", "imaginary", "quadrature", NULL};

/* `above` counts header lines upwards from 1. */
static const char *label_of(const qn_text_layout *layout, size_t above, size_t column)
{
    return above <= layout->first_row ? qn_layout_cell(layout, layout->first_row - above, column)
                                      : "";
}

/* "Time (s)" and "time_s" both stand for "time". */
static bool stands_for(const char *label, const char *name)
{
    const char *rest = qn_after_prefix(label, name);
    return rest && strchr("([/_", rest[strspn(rest, " ")]);
}

static bool is_called(const qn_text_layout *layout, size_t column, const char *const *names)
{
    for (size_t above = 1; above <= QN_LABEL_LINES; above++) {
        const char *label = label_of(layout, above, column);
        for (size_t i = 0; names[i]; i++) {
            if (stands_for(label, names[i])) {
                return true;
            }
        }
    }
    return false;
}

/* The names are one line further up where the nearest line holds units. */
static const char *shown_label(const qn_text_layout *layout, size_t column)
{
    const char *first = label_of(layout, 1, 0);
    const bool units = *first == '(' || *first == '[' || qn_same_name(first, "second") ||
                       qn_same_name(first, "sequence");
    return label_of(layout, units && *label_of(layout, 2, column) ? 2 : 1, column);
}

static void describe(const qn_text_layout *layout, size_t column, char *text, size_t size)
{
    const char *label = shown_label(layout, column);
    const size_t used = strlen(text);
    snprintf(text + used, size - used, *label ? "%zu (%.30s)" : "%zu%s", column + 1, label);
}

typedef struct {
    char text[400];
} column_list;

static column_list list_columns(const qn_text_layout *layout)
{
    column_list list = {""};
    for (size_t column = 0; column < layout->width && column <= MOST_LISTED; column++) {
        const size_t used = strlen(list.text);
        snprintf(list.text + used, sizeof list.text - used, "%s",
                 column == 0            ? ""
                 : column < MOST_LISTED ? ", "
                                        : " and more");
        if (column < MOST_LISTED) {
            describe(layout, column, list.text, sizeof list.text);
        }
    }
    return list;
}

static size_t count_matches(const qn_text_layout *layout, const char *name, bool exactly,
                            size_t *index)
{
    size_t matches = 0;
    for (size_t above = 1; above <= QN_LABEL_LINES && above <= layout->first_row && !matches;
         above++) {
        char *rest = qn_layout_copy(layout, layout->first_row - above);
        const char *label = NULL;
        for (size_t column = 0;
             column < layout->width && (label = qn_next_label(&rest, layout->delimiter));
             column++) {
            const bool match = exactly ? strcmp(label, name) == 0 : stands_for(label, name);
            *index = match ? column : *index;
            matches += match;
        }
    }
    return matches;
}

static qnoise_status find_named(const void *context, const char *name, size_t *index)
{
    const qn_text_layout *layout = context;
    size_t matches = count_matches(layout, name, true, index);
    matches = matches > 0 ? matches : count_matches(layout, name, false, index);
    if (matches != 1) {
        return QN_REFUSE("%s has %s column called '%.80s'; its columns are %s", layout->file,
                         matches == 0 ? "no" : "more than one", name, list_columns(layout).text);
    }
    return QNOISE_OK;
}

/* A time or an index: so named, evenly spaced, or rising for longer than noise would. */
static bool is_axis(const qn_text_layout *layout, size_t column)
{
    if (is_called(layout, column, axis_names)) {
        return true;
    }
    size_t count = 0;
    double first = 0;
    double previous = 0;
    double step = 0;
    bool even = true;
    for (size_t line = layout->first_row; line < layout->line_count; line++) {
        double value = 0;
        if (!qn_holds_cells(layout->lines[line].text) ||
            !qn_read_real_cell(qn_layout_cell(layout, line, column), &value)) {
            continue;
        }
        if (count > 0 && value < previous) {
            return false;
        }
        first = count == 0 ? value : first;
        step = count == 1 ? value - previous : step;
        even &= count < 2 || fabs(value - previous - step) <= 0.01 * step;
        previous = value;
        count++;
    }
    return previous > first && count >= (even ? 3 : ROWS_THAT_PROVE_A_RISE) &&
           !is_called(layout, column, real_names);
}

static qnoise_status choose_unaided(const qn_text_layout *layout, qn_selection *selection)
{
    size_t candidates[MOST_CANDIDATES] = {0};
    size_t count = 0;
    char *rest = qn_layout_copy(layout, layout->model_row);
    for (size_t column = 0; column < layout->width && count < MOST_CANDIDATES; column++) {
        if (qn_is_number_cell(qn_next_cell(&rest, layout->delimiter))) {
            candidates[count++] = column;
        }
    }
    /* The last column is never an axis: it may be a ramp. */
    size_t skipped = 0;
    while (skipped < count && candidates[skipped] + 1 < layout->width &&
           (skipped == 0 ? is_axis(layout, candidates[0])
                         : is_called(layout, candidates[skipped], axis_names))) {
        skipped++;
    }
    /* But "Time" beside a column that has lost its values is not the signal. */
    skipped += layout->width == 1 && layout->widest > 1 && is_called(layout, 0, axis_names);
    const size_t left = layout->numbers - skipped;
    if (left == 0) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "%s, line %" PRIu64 ": '%.60s' has a time or an index, but no value that is "
                       "a plain number such as -1.5e-3",
                       layout->file, layout->lines[layout->model_row].number,
                       layout->lines[layout->model_row].text);
    }
    const size_t *first = candidates + skipped;
    if (layout->numbers <= MOST_CANDIDATES &&
        (left == 1 || (left == 2 && is_called(layout, first[0], real_names) &&
                       is_called(layout, first[1], imaginary_names)))) {
        *selection = (qn_selection){left, {first[0], first[left - 1]}};
        return QNOISE_OK;
    }
    return QN_REFUSE("%s has the columns %s; choose one with --column, or two for I and Q "
                     "(--column 1,2)",
                     layout->file, list_columns(layout).text);
}

static void note_choice(const qn_text_layout *layout, qn_text_columns *chosen)
{
    const qn_selection *selection = &chosen->selection;
    if (layout->width > selection->count) {
        snprintf(chosen->note, sizeof chosen->note, "using column ");
        describe(layout, selection->index[0], chosen->note, sizeof chosen->note);
    }
    if (layout->width > selection->count && selection->count == 2) {
        const size_t used = strlen(chosen->note);
        snprintf(chosen->note + used, sizeof chosen->note - used, " as I and the next as Q");
    }
}

/* One row of numbers, unless a header names them as columns. */
static bool is_list(const qn_text_layout *layout)
{
    if (!layout->whole_file || layout->row_count > 1 || layout->numbers < layout->width) {
        return false;
    }
    if (layout->first_row == 0 || layout->width == 1) {
        return true;
    }
    return qn_holds_cells(layout->lines[layout->first_row - 1].text)
               ? !*label_of(layout, 1, layout->width - 1)
               : !is_called(layout, 0, real_names);
}

qnoise_status qn_choose_columns(const qn_text_layout *layout, const char *column,
                                qn_text_columns *chosen)
{
    *chosen = (qn_text_columns){.selection = {.count = 1}};
    if (layout->row_count == 0) {
        return QNOISE_OK;
    }
    chosen->is_list = !column && is_list(layout);
    if (chosen->is_list) {
        return QNOISE_OK;
    }
    if (layout->width > QNOISE_MAX_COLUMNS) {
        return QN_FAIL(QNOISE_ERROR_DATA, "%s has %zu columns, and at most %d are allowed",
                       layout->file, layout->width, QNOISE_MAX_COLUMNS);
    }
    if (column) {
        return qn_parse_selection(layout->file, column, layout->width, find_named, layout,
                                  &chosen->selection);
    }
    QN_TRY(choose_unaided(layout, &chosen->selection));
    note_choice(layout, chosen);
    return QNOISE_OK;
}
