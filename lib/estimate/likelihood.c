#include "estimate/likelihood.h"

#include <math.h>

/* Past this many steps from the centre, the density is as good as a difference of two tails. */
static const double STEPS_THAT_MATTER = 1e4;

/* Powers of z over 1 + kappa z^2, which stay finite where z^2 does not. */
typedef struct {
    double one, z, square;
} damped_powers;

static damped_powers damp(const qn_coupled *law, double offset)
{
    const double z = offset / law->scale;
    if (law->kappa * z * z > 1e100) {
        return (damped_powers){0, 0, 1 / law->kappa};
    }
    const double damping = 1 / (1 + law->kappa * z * z);
    return (damped_powers){damping, z * damping, z * z * damping};
}

static qn_terms point_terms(const qn_coupled *law, double offset)
{
    const damped_powers damped = damp(law, offset);
    const double pull = 1 + law->kappa;
    const double bend = pull * (2 * damped.one - 1);
    return (qn_terms){.value = qn_coupled_logpdf(law, offset),
                      .shift = pull * damped.z,
                      .gain = 1 - pull * damped.square,
                      .shift_shift = -bend * damped.one,
                      .shift_gain = bend * damped.z,
                      .gain_gain = -bend * damped.square - 1};
}

/* What moving one end of an interval does to its probability, whose logarithm is terms->value. */
static void add_end(qn_terms *terms, const qn_coupled *law, double offset, double sign)
{
    const double density = sign * exp(qn_coupled_logpdf(law, offset) - terms->value);
    if (density == 0) {
        return;
    }
    const damped_powers damped = damp(law, offset);
    const double pull = 1 + law->kappa;
    terms->shift -= density * law->scale;
    terms->gain += density * offset;
    terms->shift_shift -= density * law->scale * pull * damped.z;
    terms->shift_gain += density * law->scale * pull * damped.square;
    terms->gain_gain -= density * offset * pull * damped.square;
}

static qn_terms interval_terms(const qn_coupled *law, double low, double high)
{
    const double probability = low > -high ? qn_coupled_sf(law, low) - qn_coupled_sf(law, high)
                                           : qn_coupled_sf(law, -high) - qn_coupled_sf(law, -low);
    if (!(probability > 1e-300)) {
        /* So far out, the density at the nearer end has nearly the same logarithm. */
        qn_terms terms = point_terms(law, low > -high ? low : high);
        terms.value += log(fmin(high - low, law->scale));
        return terms;
    }
    qn_terms terms = {.value = log(probability)};
    add_end(&terms, law, high, 1);
    add_end(&terms, law, low, -1);
    terms.shift_shift -= terms.shift * terms.shift;
    terms.shift_gain -= terms.shift * terms.gain;
    terms.gain_gain -= terms.gain * terms.gain;
    return terms;
}

static void add_terms(qn_terms *sum, qn_terms terms, double weight)
{
    sum->value += weight * terms.value;
    sum->shift += weight * terms.shift;
    sum->gain += weight * terms.gain;
    sum->shift_shift += weight * terms.shift_shift;
    sum->shift_gain += weight * terms.shift_gain;
    sum->gain_gain += weight * terms.gain_gain;
}

qn_terms qn_group_terms(const qn_component *component, const qn_group *group, const qn_coupled *law,
                        double loc)
{
    const double step = component->step;
    const bool is_interval = group->open_side || fabs(group->offsets[0]) < STEPS_THAT_MATTER * step;
    qn_terms sum = {0};
    for (int i = 0; i < 2 && group->weights[i] > 0; i++) {
        const double offset = group->offsets[i] - loc;
        const double low = group->open_side < 0 ? -INFINITY : offset - step / 2;
        const double high = group->open_side > 0 ? INFINITY : offset + step / 2;
        add_terms(&sum, is_interval ? interval_terms(law, low, high) : point_terms(law, offset),
                  group->weights[i]);
    }
    return sum;
}

void qn_candidate_evaluate(const qn_fit_data *data, qn_candidate *candidate)
{
    const qn_coupled law = qn_coupled_make(candidate->kappa, candidate->sigma);
    double total = 0;
    for (size_t c = 0; c < data->width; c++) {
        const qn_component *component = &data->components[c];
        qn_terms sum = {0};
        for (size_t i = 0; i < component->group_count && isfinite(sum.value); i++) {
            /* From both ends inwards, so that an impossible value is met at once. */
            const qn_group *group =
                &component->groups[i % 2 ? component->group_count - 1 - i / 2 : i / 2];
            add_terms(&sum, qn_group_terms(component, group, &law, candidate->locs[c]), 1);
        }
        candidate->terms[c] = sum;
        total += sum.value;
    }
    candidate->log_likelihood = isfinite(total) ? total : -INFINITY;
}
