/* A constellation that the user gives in place of a modulation's name. */
#ifndef QN_LINK_CONSTELLATION_H
#define QN_LINK_CONSTELLATION_H

#include <qnoise/ber.h>
#include <qnoise/receiver.h>

/* Whether `given` is "points:" and complex numbers between blanks, or the path of a file. */
bool qn_is_own_constellation(const char *given);

/* Its points, scaled to a mean energy of 1, and a name for it that is safe in any results file. */
qnoise_status qn_read_constellation(const char *given, qnoise_cf32 points[QNOISE_MAX_POINTS],
                                    size_t *count, char name[QNOISE_MAX_LINK_NAME + 1]);

#endif
