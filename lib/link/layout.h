/* How the built-in link's work is cut up.
 *
 * A unit is the fewest frames that hold a whole burst and a whole fade; both start afresh with each
 * unit, so units are independent and intervals can rest on them. */
#ifndef QN_LINK_LAYOUT_H
#define QN_LINK_LAYOUT_H

#include "link/link.h"

qnoise_status qn_lay_out_chain(qn_point *point);

/* Of deciding one symbol, as a unit's cost. */
double qn_decision_cost(const qn_point *point);

#endif
