#ifndef QN_RECEIVER_CONSTELLATION_H
#define QN_RECEIVER_CONSTELLATION_H

#include <qnoise/receiver.h>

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

#endif
