/* One component's values in rising order. A level is a run of equal values. */
#ifndef QN_ESTIMATE_SORTED_H
#define QN_ESTIMATE_SORTED_H

#include "estimate/series.h"

typedef struct {
    double *values; /* the caller frees it, after a failure too */
    size_t count;
} qn_sorted;

/* `sorted` must be zeroed, or hold an earlier result. */
qnoise_status qn_sort_component(const qn_series *series, size_t component, qn_sorted *sorted);

size_t qn_count_below(const qn_sorted *sorted, double value);
size_t qn_count_up_to(const qn_sorted *sorted, double value);

typedef struct {
    double value;
    size_t first; /* the index of its first value */
    size_t end;   /* one past its last */
} qn_level;

qn_level qn_level_at(const qn_sorted *sorted, size_t index);

static inline double qn_level_size(qn_level level)
{
    return (double)(level.end - level.first);
}

/* The level that holds the most values, leaving aside the lowest and the highest. It is empty if
 * there is no other. */
qn_level qn_fullest_inner_level(const qn_sorted *sorted);

#endif
