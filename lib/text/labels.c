#include "text/labels.h"

#include "base/error.h"
#include "base/names.h"

#include <stdio.h>
#include <string.h>

enum { MOST_LISTED = 8 };

const char *qn_label_of(const qn_text_layout *layout, size_t above, size_t column)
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

bool qn_is_called(const qn_text_layout *layout, size_t column, const char *const *names)
{
    for (size_t above = 1; above <= QN_LABEL_LINES; above++) {
        const char *label = qn_label_of(layout, above, column);
        for (size_t i = 0; names[i]; i++) {
            if (stands_for(label, names[i])) {
                return true;
            }
        }
    }
    return false;
}

/* The names are one line further up where the nearest line holds units. */
const char *qn_shown_label(const qn_text_layout *layout, size_t column)
{
    const char *first = qn_label_of(layout, 1, 0);
    const bool units = *first == '(' || *first == '[' || qn_same_name(first, "second") ||
                       qn_same_name(first, "sequence");
    return qn_label_of(layout, units && *qn_label_of(layout, 2, column) ? 2 : 1, column);
}

qn_column_list qn_describe_column(const qn_text_layout *layout, size_t column)
{
    qn_column_list described;
    const char *label = qn_shown_label(layout, column);
    snprintf(described.text, sizeof described.text,
             !*label                    ? "%zu%s"
             : qn_is_number_cell(label) ? "%zu (labelled %.30s)"
                                        : "%zu (%.30s)",
             column + 1, label);
    return described;
}

qn_column_list qn_list_columns(const qn_text_layout *layout)
{
    qn_column_list list = {""};
    for (size_t column = 0; column < layout->width && column <= MOST_LISTED; column++) {
        const size_t used = strlen(list.text);
        snprintf(list.text + used, sizeof list.text - used, "%s%.60s",
                 column > 0 && column < MOST_LISTED ? ", " : "",
                 column < MOST_LISTED ? qn_describe_column(layout, column).text : " and more");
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
             column < layout->widest && (label = qn_next_label(&rest, layout->delimiter));
             column++) {
            const bool match = exactly ? strcmp(label, name) == 0 : stands_for(label, name);
            *index = match ? column : *index;
            matches += match;
        }
    }
    return matches;
}

qnoise_status qn_find_named(const void *context, const char *name, size_t *index)
{
    const qn_text_layout *layout = context;
    size_t matches = count_matches(layout, name, true, index);
    matches = matches > 0 ? matches : count_matches(layout, name, false, index);
    if (matches != 1) {
        return QN_REFUSE("%s has %s column called '%.80s'; its columns are %s", layout->file,
                         matches == 0 ? "no" : "more than one", name, qn_list_columns(layout).text);
    }
    return QNOISE_OK;
}
