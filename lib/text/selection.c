#include "text/selection.h"

#include "base/error.h"
#include "text/cells.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_SELECTION = 1000 };

qnoise_status qn_parse_selection(const char *file, const char *text, size_t width,
                                 qn_column_finder *find, const void *context,
                                 qn_selection *selection)
{
    *selection = (qn_selection){0};
    if (strcmp(text, "all") == 0) {
        return QNOISE_OK;
    }
    char copy[LONGEST_SELECTION + 1] = "";
    char *parts[2] = {NULL, NULL};
    if (strlen(text) <= LONGEST_SELECTION) {
        memcpy(copy, text, strlen(text) + 1);
    }
    const size_t count = qn_split_cells(copy, ',', parts, 2);
    if (count == 0 || count > 2 || !*parts[0]) {
        return QN_REFUSE("column must be a number from 1, a name, or two of those for I and Q, "
                         "such as 2,3; not '%.80s'",
                         text);
    }
    for (size_t i = 0; i < count; i++) {
        const bool is_number = !parts[i][strspn(parts[i], "0123456789")];
        const unsigned long long number = is_number ? strtoull(parts[i], NULL, 10) : 0;
        if (number >= 1 && number <= width) {
            selection->index[i] = (size_t)number - 1;
        } else if (find && !is_number) {
            QN_TRY(find(context, parts[i], &selection->index[i]));
        } else {
            return QN_REFUSE("column must be from 1 to %zu for %s, not '%.80s'", width, file,
                             parts[i]);
        }
    }
    if (count == 2 && selection->index[0] == selection->index[1]) {
        return QN_REFUSE("column must name two different columns for I and Q, not '%.80s'", text);
    }
    selection->count = count;
    return QNOISE_OK;
}
