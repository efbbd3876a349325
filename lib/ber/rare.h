/* Rare errors by conditioning on the noise's radius.
 *
 * A symbol is safe while the radius is under half the distance to its nearest neighbour. Trials
 * draw only noise beyond that, and choose symbols in proportion to how often it gets there. Every
 * trial then has the same weight, the mean of those probabilities. */
#ifndef QN_BER_RARE_H
#define QN_BER_RARE_H

#include "ber/plan.h"
#include "ber/tally.h"

/* Refuses, with the reason, a point where the method is not valid. */
qnoise_status qn_rare_check(const qnoise_ber_config *config, const qn_point *point);

double qn_rare_weight(const qn_point *point);

typedef struct qn_rare qn_rare;

/* Free it with qn_rare_destroy, for which NULL is allowed. */
qnoise_status qn_rare_create(const qn_point *point, qn_rare **rare);
void qn_rare_destroy(qn_rare *rare);

qn_counts qn_rare_run_unit(qn_rare *rare, uint64_t unit);

#endif
