/* What a sweep is to measure: its checked settings and its points. Workers share it unchanged. */
#ifndef QN_BER_PLAN_H
#define QN_BER_PLAN_H

#include "ber/layout.h"
#include "ber/modulation.h"
#include "ber/pulse.h"
#include "ber/settings.h"
#include "code/code.h"

typedef struct {
    const char *mod_name;
    const qn_modulation *modulation; /* NULL for the caller's own link */
    const qn_code *code;
    qn_receiver receiver;
    double kappa, ebn0_db, esn0_db;
    double scale;  /* of the complex noise on a symbol of unit energy */
    uint64_t seed; /* the same for every receiver, so that they are compared on the same noise */
    qn_layout layout;
} qn_point;

typedef struct {
    qn_settings settings;
    qn_modulation *modulations;
    qn_pulse pulse; /* if sps is above 1 */
    qn_point *points;
    size_t point_count;
} qn_ber_plan;

/* `plan` must be zeroed. Free it even if this fails. */
qnoise_status qn_ber_plan_init(qn_ber_plan *plan, const qnoise_ber_config *config);
void qn_ber_plan_free(qn_ber_plan *plan);

#endif
