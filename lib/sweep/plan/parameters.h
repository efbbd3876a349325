/* A sweep's settings as named text. */
#ifndef QN_SWEEP_PLAN_PARAMETERS_H
#define QN_SWEEP_PLAN_PARAMETERS_H

#include "sweep/plan/plan.h"
#include "sweep/snapshot.h"

typedef struct {
    qn_ber_parameter *list;
    size_t count;
    bool out_of_memory;
    uint64_t fingerprint; /* of the release, and of all that decides the counts */
} qn_parameters;

/* `parameters` must be zeroed. Free them even if this fails. */
qnoise_status qn_parameters_init(qn_parameters *parameters, const qn_ber_plan *plan);
void qn_parameters_free(qn_parameters *parameters);

#endif
