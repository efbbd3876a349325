#include "receiver/tracking/spreads.h"

enum { ROUNDS = 40 };

/* Digital silence would otherwise get a variance of 0. */
static const double LEAST_VARIANCE = 1e-4;
static const double LEAST_WEIGHT = 1e-9;

/* From the bulk to the largest power, closer together in the bulk. */
static void start(const qn_power_counts *powers, double total, qn_spreads *spreads)
{
    const double low = (double)qn_bin_reaching(powers->counts, 0.4 * total);
    const double high = (double)qn_bin_reaching(powers->counts, total - fmin(3, 0.1 * total));
    spreads->count = QN_MAX_SPREADS;
    for (size_t k = 0; k < QN_MAX_SPREADS; k++) {
        const double along = (double)k / (QN_MAX_SPREADS - 1);
        const size_t bin = (size_t)(low + (high - low) * along * (1 + along) / 2);
        spreads->variances[k] = (float)fmin(fmax(qn_bin_middle(bin), LEAST_VARIANCE), 1e20);
        spreads->weights[k] = 1.0F / (float)(2 << k);
    }
}

/* The chance of each spread given the power; returns the log-likelihood, less a constant. */
static double share_out(const qn_spreads *spreads, const double *log_heights, double half_sum,
                        double *shares)
{
    double top = -INFINITY;
    for (size_t k = 0; k < spreads->count; k++) {
        shares[k] = log_heights[k] - half_sum / spreads->variances[k];
        top = shares[k] > top ? shares[k] : top; /* fmax crashes GCC 12 for ARM */
    }
    double sum = 0;
    for (size_t k = 0; k < spreads->count; k++) {
        shares[k] = exponential(fmax(shares[k] - top, -100));
        sum += shares[k];
    }
    for (size_t k = 0; k < spreads->count; k++) {
        shares[k] /= sum;
    }
    return top + log_one_plus(sum - 1);
}

/* One round of expectation and maximisation. */
static double improve(qn_power_counts *powers, double total, qn_spreads *spreads)
{
    const double half_axes = (double)powers->axes / 2;
    double log_heights[QN_MAX_SPREADS];
    for (size_t k = 0; k < spreads->count; k++) {
        log_heights[k] = M_LN2 * (qn_octaves(spreads->weights[k]) -
                                  half_axes * qn_octaves(spreads->variances[k]));
    }
    double counts[QN_MAX_SPREADS] = {0};
    double sums[QN_MAX_SPREADS] = {0};
    double likelihood = 0;
    for (size_t bin = 0; bin < QN_BINS; bin++) {
        const double count = powers->counts[bin];
        if (count == 0) {
            continue;
        }
        const double power = fmin(qn_bin_middle(bin), 1e20);
        double shares[QN_MAX_SPREADS];
        likelihood += count * share_out(spreads, log_heights, half_axes * power, shares);
        powers->precisions[bin] = 0;
        for (size_t k = 0; k < spreads->count; k++) {
            counts[k] += count * shares[k];
            sums[k] += count * shares[k] * power;
            powers->precisions[bin] += shares[k] / spreads->variances[k];
        }
    }
    for (size_t k = 0; k < spreads->count; k++) {
        spreads->weights[k] = (float)fmax(counts[k] / total, LEAST_WEIGHT);
        spreads->variances[k] = (float)fmax(sums[k] / counts[k], LEAST_VARIANCE);
    }
    return likelihood / total;
}

double qn_spreads_fit(qn_power_counts *powers, qn_spreads *spreads)
{
    double total = 0;
    for (size_t bin = 0; bin < QN_BINS; bin++) {
        total += powers->counts[bin];
    }
    if (spreads->count == 0) {
        start(powers, total, spreads);
    }
    double likelihood = 0;
    for (int round = 0; round < ROUNDS; round++) {
        likelihood = improve(powers, total, spreads);
    }
    return likelihood;
}

void qn_spreads_simplify(qn_spreads *spreads)
{
    size_t last = 0;
    for (size_t k = 1; k < spreads->count; k++) {
        const float weight = spreads->weights[k];
        const float variance = spreads->variances[k];
        if (weight < 1e-6F) {
            continue;
        }
        if (variance > 1.5F * spreads->variances[last]) {
            last++;
            spreads->weights[last] = weight;
            spreads->variances[last] = variance;
        } else {
            spreads->weights[last] += weight;
            spreads->variances[last] +=
                (variance - spreads->variances[last]) * weight / spreads->weights[last];
        }
    }
    spreads->count = last + 1;
}
