/* Choosing a point's stages by name. */
#ifndef QN_LINK_CATALOGUE_H
#define QN_LINK_CATALOGUE_H

#include "link/link.h"

/* Sets the point's link, and its stages but for the modulation, from its config and names. */
qnoise_status qn_choose_stages(qn_point *point);

/* Refuses a setting that none of the points uses, which is more likely a mistake than a wish. */
qnoise_status qn_check_all_is_used(const qn_point *points, size_t count);

#endif
