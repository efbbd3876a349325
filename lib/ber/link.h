/* The built-in link, from random data to counted errors. One for each worker. */
#ifndef QN_BER_LINK_H
#define QN_BER_LINK_H

#include "ber/plan.h"
#include "ber/tally.h"

#include <stdatomic.h>

typedef struct qn_link qn_link;

qnoise_status qn_link_create(const qn_ber_plan *plan, const qn_point *point, qn_link **link);

/* NULL is allowed. */
void qn_link_destroy(qn_link *link);

/* The counts of one unit. They are incomplete if *abandon was set meanwhile. */
qn_counts qn_link_run_unit(qn_link *link, uint64_t unit, const atomic_bool *abandon);

#endif
