/* The standards' multipath profiles. */
#ifndef QN_CHANNEL_FADING_PROFILES_H
#define QN_CHANNEL_FADING_PROFILES_H

#include <qnoise/status.h>

typedef struct {
    size_t count;
    const double *delays; /* ns, or if `is_scaled` in units of the delay spread */
    const double *db;
    bool is_scaled;
    double direct_db; /* of a line of sight at the first path's delay; 0 if there is none */
    double spread_hz; /* of its own Gaussian Doppler spectrum; 0 if it has none */
} qn_profile;

/* "none" first, and NULL last. */
extern const char *const qn_profile_names[];

/* NULL for "none", and for NULL. */
const qn_profile *qn_profile_named(const char *name);

/* The same name, in text that lasts. */
const char *qn_profile_name(const char *name);

#endif
