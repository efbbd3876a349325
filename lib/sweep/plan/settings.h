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
    qnoise_ber_config config; /* with no value twice in a list */
    qn_names mods, codes, receivers;
    void **copies; /* of what each row points to */
    char *recording_name;
    double usual_kappa;
} qn_settings;

/* `settings` must be zeroed. Free them even if this fails. */
qnoise_status qn_settings_init(qn_settings *settings, const qnoise_ber_config *config);
void qn_settings_free(qn_settings *settings);

/* Whether the row has a meaning in this sweep. */
bool qn_row_applies(const qnoise_parameter *row, const qnoise_ber_config *config);

/* Whether two values of kappa or Eb/N0 are one point: whether they agree to about 12 digits. */
bool qn_same_value(double a, double b);

#endif
