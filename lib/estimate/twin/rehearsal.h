/* Plays sketches from one fixed draw of random numbers, several times faster than a source, since
 * it makes again only what a change touches. A fit needs hundreds of trials. */
#ifndef QN_ESTIMATE_TWIN_REHEARSAL_H
#define QN_ESTIMATE_TWIN_REHEARSAL_H

#include "dist/dist.h"
#include "estimate/twin/sketch.h"

enum { QN_REHEARSAL_SAMPLES = 1 << 18 };

typedef struct qn_rehearsal qn_rehearsal;

/* `law_scale` is the law's sigma in the wave's unit. A bounded law is played as a Gaussian. */
qnoise_status qn_rehearsal_create(const qn_dist *law, double law_scale, size_t width,
                                  qn_rehearsal **rehearsal);
void qn_rehearsal_destroy(qn_rehearsal *rehearsal); /* NULL is allowed */

/* `boosts`, unless NULL, multiply the power of each slice. The wave lasts until the next call. */
qn_wave *qn_rehearse(qn_rehearsal *rehearsal, const qn_sketch *sketch, const double *boosts);

#endif
