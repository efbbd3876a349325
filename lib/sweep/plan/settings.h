/* A sweep's config: checked, copied, and with its defaults and names resolved. */
#ifndef QN_SWEEP_PLAN_SETTINGS_H
#define QN_SWEEP_PLAN_SETTINGS_H

#include <qnoise/ber.h>

typedef struct {
    char *text; /* the names, each ended by a zero byte */
    const char **names;
    size_t count;
} qn_names;

typedef struct {
    qnoise_ber_config config; /* its mod, code and receiver are NULL: see the lists */
    qn_names mods, codes, receivers;
    double *kappas, *ebn0s;
    char *recording_name;
    bool rare, interleaved, gain_known;
} qn_settings;

/* `settings` must be zeroed. Free them even if this fails. */
qnoise_status qn_settings_init(qn_settings *settings, const qnoise_ber_config *config);
void qn_settings_free(qn_settings *settings);

/* Whether two values of kappa or Eb/N0 are one point: whether they agree to about 12 digits. */
bool qn_same_value(double a, double b);

#endif
