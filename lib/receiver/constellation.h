#ifndef QN_RECEIVER_CONSTELLATION_H
#define QN_RECEIVER_CONSTELLATION_H

#include <qnoise/receiver.h>

enum { QN_MOST_BITS = 8 };

typedef struct {
    qnoise_cf32 at[QNOISE_MAX_POINTS]; /* point s carries the bits of s */
    size_t count, bits;
    bool real;
    double peak;     /* the largest magnitude */
    double half_gap; /* half the least distance between points that differ; 0 if none do */
} qn_points;

/* `given` if not NULL, and otherwise the coherent modulation `mod`. */
qnoise_status qn_points_take(const char *mod, const qnoise_cf32 *given, size_t count,
                             qn_points *points);

/* Refuses points that real samples cannot carry. */
qnoise_status qn_check_real_points(const qn_points *points);

/* A constellation whose first bits choose along one axis, and whose last along the other. */
typedef struct {
    size_t bits[2]; /* both 0 if it is no such grid */
    bool q_is_first;
    qnoise_cf32 levels[2][QNOISE_MAX_POINTS / 2]; /* as real points */
} qn_grid;

void qn_grid_find(const qn_points *points, qn_grid *grid);

#endif
