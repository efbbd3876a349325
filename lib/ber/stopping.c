#include "ber/stopping.h"

#include "base/error.h"

#include <math.h>

/* However many errors a few bursts bring, they say little about how often bursts come. */
static const double FEWEST_EVENTS = 5;
static const double ENOUGH_EVENTS = 30;

const char *qn_stop_name(size_t stop)
{
    static const char *const names[] = {"", "errors", "bits", "time", "exact"};
    return stop < QN_LENGTH(names) ? names[stop] : NULL;
}

static double events_wanted(const qnoise_ber_config *config)
{
    return fmin(fmax((double)config->errors, FEWEST_EVENTS), ENOUGH_EVENTS);
}

qn_stop qn_decide_stop(const qnoise_ber_config *config, const qn_layout *layout,
                       const qn_tally *tally, double seconds)
{
    if (config->errors > 0 && tally->total.bit_errors >= config->errors &&
        qn_tally_events(tally) >= events_wanted(config) && qn_ends_a_pass(layout, tally->units)) {
        return QN_STOP_ERRORS;
    }
    if (tally->total.bits >= config->max_bits) {
        return QN_STOP_BITS;
    }
    return config->max_seconds > 0 && seconds >= config->max_seconds ? QN_STOP_TIME : QN_GO_ON;
}

double qn_expected_units(const qnoise_ber_config *config, const qn_layout *layout,
                         const qn_tally *tally)
{
    const double units = (double)tally->units;
    const double by_bits = units * (double)config->max_bits / (double)tally->total.bits;
    if (config->errors == 0) {
        return by_bits;
    }
    const double by_errors =
        units * fmax((double)config->errors / fmax((double)tally->total.bit_errors, 1),
                     events_wanted(config) / fmax(qn_tally_events(tally), 1));
    return fmin(by_bits, fmax(by_errors, layout->pass_units));
}
