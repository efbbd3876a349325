#include "estimate/laws/bins.h"

#include <math.h>

#define LEAST_LOG_PROBABILITY (-1e100)

double qn_bin_log_probability(const qn_bin *bin, double log_beyond_low, double log_beyond_high)
{
    const double result = bin->low < 0
                              ? log1p(-exp(log_beyond_low) - exp(log_beyond_high))
                              : log_beyond_low + log(-expm1(log_beyond_high - log_beyond_low));
    return fmax(result, LEAST_LOG_PROBABILITY);
}

/* A mixture is a hundred times faster than the law's own integral, which takes over beyond it. */
#define MIXTURE_ACCURACY 1e-5
#define MIXTURE_DEPTH 1e-14

typedef struct {
    const qn_dist *dist;
    size_t count;
    double halved_weights[QN_MAX_STATES];
    double inverse_widths[QN_MAX_STATES];
} quick_tail;

static double log_beyond(const quick_tail *tail, double x)
{
    double sum = 0;
    for (size_t i = tail->count; i > 0 && x * tail->inverse_widths[i - 1] < 7; i--) {
        sum += tail->halved_weights[i - 1] * erfc(x * tail->inverse_widths[i - 1]);
    }
    return sum > MIXTURE_DEPTH ? log(sum)
                               : qn_dist_log_measure(tail->dist, QN_COMPONENT_TAIL, 1, log(x));
}

double qn_bins_log_likelihood(const qn_bins *bins, const qn_dist *dist, double sigma)
{
    qn_mixture mixture = {0};
    if (dist->config.law != QNOISE_LAW_COUPLED) {
        qn_dist_mixture(dist, MIXTURE_ACCURACY, MIXTURE_DEPTH, &mixture);
    }
    quick_tail tail = {.dist = dist, .count = mixture.count};
    for (size_t i = 0; i < mixture.count; i++) {
        tail.halved_weights[i] = exp(mixture.states[i].log_weight) / 2;
        tail.inverse_widths[i] = exp(-mixture.states[i].log_level / 2) * M_SQRT1_2;
    }
    double total = 0;
    double at_high = 0;
    for (size_t i = 0; i < bins->count; i++) {
        const qn_bin *bin = &bins->bins[i];
        const bool adjoins = i > 0 && fabs(bin->low - bin[-1].high) < 1e-11 * bin->low;
        const double at_low = adjoins ? at_high : log_beyond(&tail, fabs(bin->low) / sigma);
        at_high = log_beyond(&tail, bin->high / sigma);
        total += bin->count * qn_bin_log_probability(bin, at_low, at_high);
    }
    return total;
}
