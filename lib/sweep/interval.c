/* Clopper and Pearson's interval, on counts divided by the design effect: the variance between
 * units over the binomial variance (as Korn and Graubard do for surveys). The upper limit allows
 * for one more cluster of errors, as large as any seen (as Fay and Feuer do for weighted Poisson
 * counts). For independent bits both changes vanish. */
#include "sweep/interval.h"

#include <qnoise/dist.h>

#include <math.h>

static const double TAIL = 0.025;
static const double NORMAL_QUANTILE = 1.959963984540054;

/* The odds x / (1 - x) at the upper 2.5% point of Beta(a, b), by Paulson's cube-root formula. It
 * is within 1% from b = 5 and errs outward below. GSL's inverse aborts on large counts. */
static double upper_odds(double a, double b)
{
    const double z2 = NORMAL_QUANTILE * NORMAL_QUANTILE;
    const double spread_a = 1 / (9 * a);
    const double spread_b = 1 / (9 * b);
    const double centre_a = 1 - spread_a;
    const double centre_b = 1 - spread_b;
    const double leading = centre_b * centre_b - z2 * spread_b;
    if (!(b > 0.5 && leading > 0)) {
        return INFINITY;
    }
    const double reach = sqrt(z2 * (spread_a * leading + spread_b * centre_a * centre_a));
    const double root = (centre_a * centre_b + reach) / leading;
    return root * root * root * a / b;
}

/* Widened by Student's t, since the variance is itself estimated from `units`. */
static double design_effect(const qn_tally *tally, double units, double largest)
{
    const double bits = (double)tally->total.bits;
    const double rate = (double)tally->total.bit_errors / bits;
    if (units < 2 || rate == 0 || rate == 1) {
        return largest;
    }
    const double scatter = tally->errors_squared - 2 * rate * tally->errors_by_bits +
                           rate * rate * tally->bits_squared;
    const double t = qnoise_isf(TAIL, 1 / (units - 1), 0, 1);
    const double effect = scatter * units / (units - 1) / (bits * rate * (1 - rate)) * (t * t) /
                          (NORMAL_QUANTILE * NORMAL_QUANTILE);
    return fmin(fmax(effect, 1), largest);
}

/* The mean errors among `bits` random bits, given that there is one. */
static double errors_in_a_wreck(double bits)
{
    return bits / 2 / (1 - exp2(-bits));
}

qn_interval qn_ber_interval(const qn_tally *tally, const qn_unit *unit)
{
    const double bits = (double)tally->total.bits;
    const double errors = (double)tally->total.bit_errors;
    const double units = (double)tally->units;
    /* Further passes over a recording bring no new noise, so they do not narrow the interval. */
    const double passes = unit->in_a_pass > 0 ? fmax(units / unit->in_a_pass, 1) : 1;
    const double linked = fmin(unit->linked_bits, bits / units);
    const double wreck = errors_in_a_wreck(fmin(unit->event_bits, linked));
    if (errors == 0) {
        return (qn_interval){0, -expm1(log(TAIL) * wreck * passes / bits)};
    }
    const double effect = design_effect(tally, units / passes, linked) * passes;

    /* After k clusters, the next is of a kind not yet seen about once in k + 1 times. */
    const double unseen = wreck / ((double)tally->units_with_errors / passes + 1);
    const double worst_seen = (double)tally->most_errors_in_a_unit - errors / units;
    const double extra =
        passes * fmin(fmax(fmax(worst_seen, unseen), 1), errors_in_a_wreck(linked));
    const double upper_effect = (errors * effect + extra * extra) / (errors + extra);

    const double right = bits - errors;
    return (qn_interval){
        1 / (1 + upper_odds(right / effect + 1, errors / effect)),
        1 / (1 + 1 / upper_odds((errors + extra) / upper_effect, right / upper_effect))};
}
