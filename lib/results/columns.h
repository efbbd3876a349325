/* The columns of results. */
#ifndef QN_RESULTS_COLUMNS_H
#define QN_RESULTS_COLUMNS_H

#include <qnoise/ber.h>

typedef enum { QN_COLUMN_TEXT, QN_COLUMN_REAL, QN_COLUMN_RATE, QN_COLUMN_COUNT } qn_column_kind;

typedef struct {
    const char *name;
    size_t offset; /* in a qnoise_ber_row */
    qn_column_kind kind;
    bool required;
} qn_column;

enum { QN_MOST_COLUMNS = 64 };

/* In the order in which they are written. */
const qn_column *qn_columns(void);
size_t qn_column_count(void);

#endif
