#include "link/theory/theory.h"

#include "link/detector.h"
#include "link/modulation.h"
#include "link/single/pulse.h"

#include <qnoise/dist.h>

#include <gsl/gsl_integration.h>

#include <math.h>

enum {
    PANEL_NODES = 10, /* GSL has a static table of this size, so nothing is allocated */
    HALVINGS = 40,
};

/* A shaped link counts as exact while the cut pulse changes its error rate by less than this. */
static const double NEGLIGIBLE_CHANGE = 1e-3;

/* exp(-x^2) and the Gaussian's tail are below 1e-21 from here on. */
static const double DEEPEST_RAYLEIGH = 7;
static const double DEEPEST_GAUSSIAN = 10;

typedef struct {
    double kappa;
    double sigma;    /* of one component, over the gain's RMS value */
    bool rayleigh;   /* whether the gain fades */
    double distance; /* for the integrand */
} noise;

/* Gauss-Legendre panels that halve towards `end`, where the integrand may change on any scale. */
static double integrate_towards(double (*integrand)(double, void *), noise *law, double start,
                                double end)
{
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(PANEL_NODES);
    const gsl_function function = {integrand, law};
    double sum = 0;
    for (int panel = 1; panel <= HALVINGS; panel++) {
        const double next = panel < HALVINGS ? (start + end) / 2 : end;
        sum += gsl_integration_glfixed(&function, fmin(start, next), fmax(start, next), table);
        start = next;
    }
    gsl_integration_glfixed_table_free(table);
    return sum;
}

static double faded_tail(double gain, void *context)
{
    const noise *law = context;
    return 2 * gain * exp(-gain * gain) * qnoise_sf(gain * law->distance, law->kappa, 0, 1);
}

/* P(one component of the noise, over the gain, exceeds `distance`). */
static double tail(noise law, double distance)
{
    if (!law.rayleigh) {
        return qnoise_sf(distance, law.kappa, 0, law.sigma);
    }
    law.distance = distance / law.sigma;
    if (law.kappa == 0) {
        const double snr = law.distance * law.distance / 2;
        return 0.5 / (1 + snr + sqrt(snr) * sqrt(1 + snr)); /* (1 - sqrt(snr / (1 + snr))) / 2 */
    }
    const double knee = law.kappa < 0 ? fmin(1 / sqrt(-law.kappa), DEEPEST_GAUSSIAN) : 1;
    const double split = fmin(knee / law.distance, DEEPEST_RAYLEIGH);
    double sum = integrate_towards(faded_tail, &law, split / 2, split) +
                 integrate_towards(faded_tail, &law, split / 2, 0);
    /* Each call spans a factor of 2^(HALVINGS / 2), so that its last panel is a narrow one. */
    for (double low = split; law.kappa > 0 && low < DEEPEST_RAYLEIGH;) {
        const double high = fmin(ldexp(low, HALVINGS / 2), DEEPEST_RAYLEIGH);
        sum += integrate_towards(faded_tail, &law, high, low);
        low = high;
    }
    return sum;
}

static int bits_between(int level, int other)
{
    const int difference = level ^ other;
    return __builtin_popcount((unsigned)(difference ^ difference >> 1));
}

/* The mean wrong bits on one axis. Each boundary crossed adds or removes one, and the levels are
 * symmetric, so upward crossings count twice. */
static double axis_errors(qn_axis axis, noise law)
{
    double sum = 0;
    for (int gap = 1; gap <= axis.last_level; gap++) {
        int change = 0;
        for (int sent = 0; sent + gap <= axis.last_level; sent++) {
            change += bits_between(sent, sent + gap) - bits_between(sent, sent + gap - 1);
        }
        sum += change == 0 ? 0 : 2 * change * tail(law, (gap - 0.5) * fabsf(axis.step));
    }
    return sum / (axis.last_level + 1);
}

static double craig_integrand(double angle, void *context)
{
    const noise *law = context;
    const double radius = law->distance / sin(angle);
    return law->rayleigh ? 1 / (1 + radius * radius / 2) : qnoise_radius_sf(radius, law->kappa, 1);
}

/* Craig's integral: the probability that the phase turns one way by between `angle` and pi. */
static double phase_beyond(noise law, double angle)
{
    law.distance = sin(angle) / law.sigma;
    const double top = fmin(M_PI - angle, M_PI_2);
    double sum = integrate_towards(craig_integrand, &law, top / 2, 0) +
                 integrate_towards(craig_integrand, &law, top / 2, top);
    if (angle < M_PI_2) {
        const double middle = (angle + M_PI_2) / 2;
        sum += integrate_towards(craig_integrand, &law, middle, angle) +
               integrate_towards(craig_integrand, &law, middle, M_PI_2);
    }
    return sum / (2 * M_PI);
}

/* Fills `labels` in order of phase; false unless the points are evenly spaced on a circle. */
static bool order_by_phase(const qn_modulation *modulation, unsigned *labels)
{
    const size_t spacing = QNOISE_MAX_POINTS / modulation->order;
    for (size_t label = 0; label < modulation->order; label++) {
        const uint8_t turn = (uint8_t)(modulation->phases[label] - modulation->phases[0]);
        if (!modulation->on_unit_circle || turn % spacing != 0) {
            return false;
        }
        labels[turn / spacing] = (unsigned)label;
    }
    return true;
}

static double psk_errors(const qn_modulation *modulation, noise law)
{
    const size_t order = modulation->order;
    unsigned labels[QNOISE_MAX_POINTS] = {0};
    if (!order_by_phase(modulation, labels)) {
        return NAN;
    }
    double sum = 0;
    for (size_t gap = 1; gap <= order / 2; gap++) {
        int change = 0;
        for (size_t sent = 0; sent < order; sent++) {
            change += __builtin_popcount(labels[sent] ^ labels[(sent + gap) % order]) -
                      __builtin_popcount(labels[sent] ^ labels[(sent + gap - 1) % order]);
        }
        const double boundary = (double)(2 * gap - 1) * M_PI / (double)order;
        sum += change == 0 ? 0 : 2 * change * phase_beyond(law, boundary);
    }
    return sum / (double)order;
}

/* Interference adds to the noise's power, and ln BER falls as half_gap^2 / (2 sigma^2). */
static bool shaping_is_harmless(const qn_point *point, noise law)
{
    qn_pulse pulse;
    qn_pulse_init(&pulse, point->config->sps, point->config->rolloff);
    const double depth = point->modulation->half_gap / law.sigma;
    const double added = pulse.interference / (law.sigma * law.sigma);
    return law.kappa == 0 && !law.rayleigh && added * (1 + depth * depth / 2) < NEGLIGIBLE_CHANGE;
}

double qn_ber_theory(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    const qn_modulation *modulation = point->modulation;
    if (config->recording || !qn_only_slices(point)) {
        return NAN;
    }
    const bool circular = qn_noise_is_circular(point);
    const bool fades = config->mult_scale > 0;
    const noise law = {.kappa = point->kappa,
                       .sigma = point->scale * M_SQRT1_2 /
                                (fades ? config->mult_scale : fabs(config->mult_mean)),
                       .rayleigh = fades};
    const bool known_rayleigh = config->mult_mean == 0 && config->mult_kappa == 0 &&
                                !config->mult_real && qn_gain_is_known(config) && circular;
    if (!isnormal(law.sigma) || (fades && !known_rayleigh) ||
        (config->sps > 1 && !shaping_is_harmless(point, law))) {
        return NAN;
    }
    if (modulation->differential) {
        return modulation->order == 2 && law.kappa == 0 && circular && !fades
                   ? exp(-0.5 / (law.sigma * law.sigma)) / 2
                   : NAN;
    }
    /* A mix of two independent components has another law than either. */
    const bool q_keeps_its_law = config->rho == 0 || config->iq == QNOISE_IQ_DEPENDENT ||
                                 law.kappa == 0 || qn_modulation_is_real(modulation);
    if (modulation->is_grid && q_keeps_its_law) {
        return (axis_errors(modulation->axes[0], law) + axis_errors(modulation->axes[1], law)) /
               (double)modulation->bits;
    }
    return circular && (!fades || law.kappa == 0)
               ? psk_errors(modulation, law) / (double)modulation->bits
               : NAN;
}
