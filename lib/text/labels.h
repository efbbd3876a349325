/* The names above the columns of a text file. */
#ifndef QN_TEXT_LABELS_H
#define QN_TEXT_LABELS_H

#include "text/layout.h"

/* `above` counts header lines upwards from 1. A label is valid until the layout's next copy. */
const char *qn_label_of(const qn_text_layout *layout, size_t above, size_t column);
const char *qn_shown_label(const qn_text_layout *layout, size_t column);

/* `names` ends with NULL. */
bool qn_is_called(const qn_text_layout *layout, size_t column, const char *const *names);

/* The context is the layout. */
qn_column_finder qn_find_named;

typedef struct {
    char text[400];
} qn_column_list;

/* For messages: "2 (CH1)", and the first few of those. */
qn_column_list qn_describe_column(const qn_text_layout *layout, size_t column);
qn_column_list qn_list_columns(const qn_text_layout *layout);

#endif
