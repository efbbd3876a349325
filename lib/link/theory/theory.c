/* Which single-carrier links have an exact error rate. One sample decides a symbol, so the noise's
 * memory and the speed of a known gain change nothing. */
#include "link/theory/theory.h"

#include "link/detector.h"
#include "link/single/pulse.h"
#include "link/theory/flat.h"
#include "noise/model/model.h"

#include <math.h>

/* A shaped link counts as exact while the cut pulse changes its error rate by less than this. */
static const double NEGLIGIBLE_CHANGE = 1e-3;

/* Beyond this, so many gains are too large for a float that the link is no longer the formula's. */
static const double HEAVIEST_GAIN = 2;

bool qn_noise_has_tones(const qn_point *point)
{
    return point->noise->model && qn_model_values_of(point->noise->model)->recipe.tone_count > 0;
}

bool qn_samples_are_circular(const qn_point *point)
{
    const qnoise_model *model = point->noise->model;
    return qn_noise_is_circular(point) &&
           !(model && qn_model_values_of(model)->independent_iq && !point->dist->gaussian);
}

static bool is_white_gaussian(const qn_point *point)
{
    return point->dist->gaussian && qn_memory_of_noise(point) == 0;
}

static double gaussian_deviation(const qn_point *point)
{
    return point->scale * M_SQRT1_2 * sqrt(point->dist->mean_level) /
           fabs(point->config->mult_mean);
}

/* Interference adds to the noise's power, and ln BER falls as half_gap^2 / (2 sigma^2). */
static bool shaping_is_harmless(const qn_point *point)
{
    qn_pulse pulse;
    qn_pulse_init(&pulse, point->config->sps, point->config->rolloff);
    const double sigma = gaussian_deviation(point);
    const double depth = point->modulation->half_gap / sigma;
    const double added = pulse.interference / (sigma * sigma);
    return is_white_gaussian(point) && point->config->mult_scale == 0 &&
           added * (1 + depth * depth / 2) < NEGLIGIBLE_CHANGE;
}

static double differential_rate(const qn_point *point)
{
    const double sigma = gaussian_deviation(point);
    return point->modulation->order == 2 && is_white_gaussian(point) && isnormal(sigma) &&
                   qn_noise_is_circular(point) && point->config->mult_scale == 0
               ? exp(-0.5 / (sigma * sigma)) / 2
               : NAN;
}

static bool gain_has_formula(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    if (config->mult_scale == 0) {
        return true;
    }
    qn_fading_plan plan;
    if (!qn_gain_is_known(config) || config->mult_kappa > HEAVIEST_GAIN ||
        qn_medium_fading(point, &plan) != QNOISE_OK) {
        return false;
    }
    const bool is_rice_fading = config->mult_kappa == 0 && !qn_gain_is_white(config, &plan);
    return config->mult_real ||
           (qn_samples_are_circular(point) && (config->mult_mean == 0 || is_rice_fading));
}

static bool noise_has_formula(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    /* A mix of two independent components has another law than either. */
    const bool q_keeps_its_law = config->rho == 0 || config->iq == QNOISE_IQ_DEPENDENT ||
                                 point->dist->gaussian || qn_modulation_is_real(point->modulation);
    return point->modulation->is_grid ? q_keeps_its_law : qn_samples_are_circular(point);
}

double qn_ber_theory(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    if (config->recording || qn_noise_has_tones(point) || !qn_only_slices(point) ||
        (config->sps > 1 && !shaping_is_harmless(point))) {
        return NAN;
    }
    if (point->modulation->differential) {
        return differential_rate(point);
    }
    const qn_flat_gain gain = {config->mult_mean, config->mult_scale, config->mult_kappa,
                               config->mult_real};
    return gain_has_formula(point) && noise_has_formula(point)
               ? qn_flat_rate(point->modulation, point->dist, point->scale * M_SQRT1_2, gain)
               : NAN;
}
