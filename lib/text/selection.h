/* Which columns or channels of a file make a sample. */
#ifndef QN_TEXT_SELECTION_H
#define QN_TEXT_SELECTION_H

#include <qnoise/status.h>

typedef struct {
    size_t count;    /* 1, 2 for I and Q, or 0 for every column */
    size_t index[2]; /* from 0 */
} qn_selection;

/* Sets *index to the column that has this name, or fails. */
typedef qnoise_status qn_column_finder(const void *context, const char *name, size_t *index);

/* Reads "2", "CH1", "2,3" or "all" for a file of `width` columns. `find` is NULL if they have no
 * names. */
qnoise_status qn_parse_selection(const char *file, const char *text, size_t width,
                                 qn_column_finder *find, const void *context,
                                 qn_selection *selection);

#endif
