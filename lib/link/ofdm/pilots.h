/* Pilots, and the channel as estimated from those of one symbol.
 *
 * Each carrier's gain is the linear estimate of least mean square error from the nearest pilots,
 * for echoes that are equally likely anywhere from the earliest delay to the latest. */
#ifndef QN_LINK_OFDM_PILOTS_H
#define QN_LINK_OFDM_PILOTS_H

#include "dsp/planes.h"
#include "link/ofdm/plan.h"

typedef struct {
    const qn_ofdm_plan *plan;
    size_t reach;     /* pilots in an estimate */
    qn_planes values; /* of each pilot */
    qn_planes seen;   /* at each pilot, turned back */
    qn_planes turns;  /* on each carrier, by the middle delay */
    float *weights;   /* `reach` for each carrier */
    float *errors;    /* each carrier's mean square error, over the channel's power */
} qn_pilots;

/* `noise` is over the channel's power. `pilots` must be zeroed; close it even if this fails. */
qnoise_status qn_pilots_open(qn_pilots *pilots, const qn_ofdm_plan *plan, double noise);
void qn_pilots_close(qn_pilots *pilots);

/* Spectra and responses are by bins. */
void qn_pilots_place(const qn_pilots *pilots, qn_planes spectrum);
void qn_pilots_estimate(qn_pilots *pilots, qn_planes spectrum, qn_planes response);

#endif
