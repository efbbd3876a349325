/* liquid's constellations, by name. */
#include <qnoise/receiver.h>

#include "base/error.h"
#include "base/memory.h"

#include <complex.h>
#include <liquid/liquid.h>

/* Leaves out "unknown" and "arb", which have no points of their own. */
static const struct modulation_type_s *modulation_at(size_t index)
{
    for (size_t i = 0; i < LIQUID_MODEM_NUM_SCHEMES; i++) {
        if (modulation_types[i].bps > 0 && index-- == 0) {
            return &modulation_types[i];
        }
    }
    return NULL;
}

const char *qnoise_modulation_name(size_t index)
{
    const struct modulation_type_s *modulation = modulation_at(index);
    return modulation ? modulation->name : NULL;
}

static qnoise_status find_modulation(const char *mod, const struct modulation_type_s **modulation)
{
    const char *names[LIQUID_MODEM_NUM_SCHEMES];
    size_t count = 0;
    for (; modulation_at(count); count++) {
        names[count] = qnoise_modulation_name(count);
    }
    size_t index = 0;
    QN_TRY(qn_choose("mod", mod, names, count, &index));
    *modulation = modulation_at(index);
    return QNOISE_OK;
}

qnoise_status qnoise_constellation(const char *mod, qnoise_cf32 *points, size_t *count,
                                   bool *differential)
{
    const struct modulation_type_s *modulation = NULL;
    QN_TRY(find_modulation(mod, &modulation));
    modemcf modem = qn_has_headroom(0) ? modemcf_create(modulation->scheme) : NULL;
    if (!modem) {
        return QN_OUT_OF_MEMORY();
    }
    *count = (size_t)1 << modulation->bps;
    for (unsigned symbol = 0; symbol < *count; symbol++) {
        /* A differential modem then starts from phase 0, and so gives the step. */
        modemcf_reset(modem);
        modemcf_modulate(modem, symbol, &points[symbol]);
    }
    modemcf_destroy(modem);
    if (differential) {
        *differential =
            liquid_modem_is_dpsk(modulation->scheme) || modulation->scheme == LIQUID_MODEM_PI4DQPSK;
    }
    return QNOISE_OK;
}
