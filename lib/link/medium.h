/* What happens to a packet's samples on their way: multipath, gain and noise. */
#ifndef QN_LINK_MEDIUM_H
#define QN_LINK_MEDIUM_H

#include "channel/fading/plan.h"
#include "link/link.h"

typedef struct {
    const qn_point *point;
    qnoise_channel *fading;    /* NULL if the signal passes unchanged */
    qnoise_channel *noise;     /* apart, so that each can start a unit on its own boundary */
    qnoise_source *noise_on_i; /* in its place, if only I matters */
    size_t tap_count, delay;   /* of the response; 0 without multipath */
    uint64_t position;         /* of the latest packet, in the fading */
    qnoise_cf32 *samples;      /* of that packet, as received */
    qnoise_cf32 *gains;        /* on each of them; NULL with multipath, or with no gain */
} qn_medium;

/* `medium` must be zeroed. Close it even if this fails. */
qnoise_status qn_medium_open(qn_medium *medium, const qn_point *point);
void qn_medium_close(qn_medium *medium);

/* A source of the point's generated noise: of its I, as real samples, if only that matters. */
qnoise_status qn_create_noise_source(const qn_point *point, qnoise_source **source);

void qn_medium_start_unit(qn_medium *medium, uint64_t unit);

/* Multipath starts each packet from silence. */
void qn_medium_carry(qn_medium *medium, qnoise_cf32 *samples);

/* The true response at one of the latest packet's samples. Ask in rising order. */
void qn_medium_response(qn_medium *medium, size_t sample, qnoise_cf32 *taps);

/* The sweep's fading, as a channel would have it. */
qnoise_status qn_medium_fading(const qn_point *point, qn_fading_plan *plan);

/* What tap_count will be, for a point whose fading is valid. */
size_t qn_medium_span(const qn_point *point);

/* Sets the layout's hold, from its packet and the fading. */
void qn_choose_hold(qn_point *point, const qn_fading_plan *plan);

/* The scale of the noise's law on one sample, where the signal's mean power is 1. */
double qn_sample_scale(const qn_point *point);

/* The kappa that goes beside the point's `noise` in a source's config. */
double qn_source_kappa(const qn_point *point);

/* These two leave multipath out. */
bool qn_has_gain(const qnoise_ber_config *config);
bool qn_gain_is_known(const qnoise_ber_config *config);

/* The gain that a receiver takes when it is not told. */
float qn_mean_gain(const qnoise_ber_config *config);

/* Whether the gain is drawn afresh for each sample. */
bool qn_gain_is_white(const qnoise_ber_config *config, const qn_fading_plan *plan);

/* Whether the noise has the same law in every direction. */
bool qn_noise_is_circular(const qn_point *point);

/* Samples for which generated noise remembers its level or its colour; 0 for none but bursts. */
double qn_memory_of_noise(const qn_point *point);

#endif
