/* Declaring parameter tables; docs/architecture.md has an example. Arrays of rows end with {0}. */
#ifndef QN_BASE_TABLE_H
#define QN_BASE_TABLE_H

#include <qnoise/parameters.h>

#include <math.h>
#include <stdatomic.h>

// clang-format off
#define QN_TYPE_OF(field)                                                                          \
    _Generic((field),                                                                              \
        double: QNOISE_TYPE_REAL,                                                                  \
        unsigned: QNOISE_TYPE_COUNT,                                                               \
        unsigned long: QNOISE_TYPE_COUNT,                                                          \
        unsigned long long: QNOISE_TYPE_COUNT,                                                     \
        bool: QNOISE_TYPE_FLAG,                                                                    \
        const char *: QNOISE_TYPE_TEXT,                                                            \
        double *: QNOISE_TYPE_REALS,                                                               \
        const double *: QNOISE_TYPE_REALS,                                                         \
        const qnoise_cf64 *: QNOISE_TYPE_COMPLEXES,                                                \
        const qnoise_cf32 *: QNOISE_TYPE_POINTS,                                                   \
        const qnoise_axis *: QNOISE_TYPE_AXES,                                                     \
        default: QNOISE_TYPE_OBJECT)
// clang-format on

/* Starts the row of a field, and gives it the field's name and type. A row with no `help` borrows
 * all that it does not state from the row of that name in the parent table. */
#define QN_FIELD(config, field) QN_NAMED(#field, config, field)
#define QN_NAMED(text, config, field)                                                              \
    .name = (text), .type = QN_TYPE_OF(((config *)0)->field), .offset = offsetof(config, field),   \
    .size = sizeof(__typeof__(((config *)0)->field))

/* Stands for the rows of a struct within the config. It may add a `prefix` for their names, and
 * `flags`, `group`, `needs` and `excludes`; a row whose `excludes` is "" takes no others. */
#define QN_EMBED(config, member, rows)                                                             \
    .name = "", .offset = offsetof(config, member), .origin = (rows)

#define QN_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct qnoise_table {
    const char *maker; /* the function that gives the defaults, for the error text */
    size_t config_size;
    const qnoise_parameter *declared;
    const qnoise_table *(*parent)(void); /* or NULL */

    /* Set by qn_table_ready. */
    atomic_bool ready;
    const qnoise_parameter *rows;
    size_t count;
    const void *defaults;
};

/* Resolves what `table` borrows and embeds, on the first call. */
const qnoise_table *qn_table_ready(qnoise_table *table);

#endif
