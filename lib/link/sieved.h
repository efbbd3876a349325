/* A shortcut through the plainest links, with the counts of the whole chain: only a symbol whose
 * noise reaches half way to a neighbour can be wrong, so no other is modulated or sliced. */
#ifndef QN_LINK_SIEVED_H
#define QN_LINK_SIEVED_H

#include "link/link.h"

/* Changes the link of a point, whose level is set, if that is valid and faster. */
void qn_take_shortcut(qn_point *point);

#endif
