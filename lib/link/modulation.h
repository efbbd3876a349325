/* A constellation, arranged for fast mapping and slicing. */
#ifndef QN_LINK_MODULATION_H
#define QN_LINK_MODULATION_H

#include "link/kernels/symbols.h"

#include <qnoise/ber.h>
#include <qnoise/receiver.h>

typedef struct qn_modulation {
    char name[QNOISE_MAX_LINK_NAME + 1];
    bool is_own; /* the user's, and not one of liquid's */
    size_t order, bits;
    qnoise_cf32 points[QNOISE_MAX_POINTS]; /* if differential, the steps */
    qn_score scores[QNOISE_MAX_POINTS];
    double peak;
    double half_gaps[QNOISE_MAX_POINTS]; /* half the distance from each point to the nearest */
    double half_gap;                     /* the least of them */
    bool differential;
    bool on_unit_circle; /* and evenly spaced */
    bool is_grid;        /* the axes describe it */
    qn_axis axes[2];

    /* A phase kept as a whole number of 1/256 turns does not drift along a frame. */
    uint8_t phases[QNOISE_MAX_POINTS];
    qnoise_cf32 circle[QNOISE_MAX_POINTS];
} qn_modulation;

qnoise_status qn_modulation_init(qn_modulation *modulation, const char *name);

/* A differential modulation writes count + 1 symbols, the first being the phase reference. */
void qn_modulate(const qn_modulation *modulation, const uint8_t *labels, qnoise_cf32 *symbols,
                 size_t count);

/* The label of the nearest point, for any finite sample. */
void qn_slice(const qn_modulation *modulation, const qnoise_cf32 *samples, uint8_t *labels,
              size_t count);

/* Whether every point lies on the I axis. */
bool qn_modulation_is_real(const qn_modulation *modulation);

#endif
