/* The noises of a sweep: one for each kappa, or for each combination of a law's lists. */
#ifndef QN_SWEEP_PLAN_LAWS_H
#define QN_SWEEP_PLAN_LAWS_H

#include "link/link.h"

typedef struct {
    qnoise_noise_config noise;
    qn_dist dist;
    double kappa, law_scale;
} qn_swept_law;

/* The list that a checked config gives to a row, or NULL. */
const qnoise_axis *qn_axis_of(const qnoise_ber_config *config, const char *name);

/* Refuses a list that is not for one of the law's parameters, or has a value out of range. */
qnoise_status qn_check_axes(const qnoise_ber_config *config);

/* A real, since it is checked against the limit on points. */
double qn_count_laws(const qnoise_ber_config *config);

/* The law's last parameter changes fastest. */
qnoise_status qn_make_law(const qnoise_ber_config *config, size_t index, qn_swept_law *law);

/* *is_other is false, and `dist` is left alone, if the receiver assumes the noise's own law. */
qnoise_status qn_make_assumed_law(const qnoise_ber_config *config, qn_dist *dist, bool *is_other);

#endif
