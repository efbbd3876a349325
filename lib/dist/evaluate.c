/* The public densities, tails and moments of any law. */
#include "dist/dist.h"
#include "dist/refuse.h"

/* A table costs up to a thousand evaluations, and so is made only for more. */
enum { LONG_ARRAY = 1000 };

/* Each function is one smooth curve, between an argument and a result that are both logarithms:
 * of a radius and a measure, or for an inverse, of a depth -ln P and a radius. */
typedef struct {
    const qn_dist *dist;
    qnoise_dist_function function;
    double loc;
    double log_scale;
    qn_chebyshev table;
} curve;

static qn_measure measure_of(qnoise_dist_function function)
{
    return function <= QNOISE_LOGPDF ? QN_DENSITY
           : function <= QNOISE_ISF  ? QN_COMPONENT_TAIL
                                     : QN_RADIUS_TAIL;
}

static double argument_for(const curve *along, double in)
{
    switch (along->function) {
    case QNOISE_PPF:
    case QNOISE_ISF:
        return log(fabs(log(2 * (in < 0.5 ? in : 1 - in))));
    case QNOISE_RADIUS_ISF:
        return log(fabs(log(in)));
    case QNOISE_RADIUS_SF:
        return log(in < 0 ? 0 : in) - along->log_scale;
    default:
        return log(fabs(in - along->loc)) - along->log_scale;
    }
}

static double exactly(double argument, const void *context)
{
    const curve *along = context;
    const qn_measure measure = measure_of(along->function);
    if (!qn_takes_probability(along->function)) {
        return qn_dist_log_measure(along->dist, measure, 1, argument);
    }
    const double log_p = -exp(argument) - (measure == QN_COMPONENT_TAIL ? M_LN2 : 0);
    return qn_dist_log_radius_at(along->dist, measure, log_p);
}

static double result_for(const curve *along, double in, double value)
{
    switch (along->function) {
    case QNOISE_PDF:
        return exp(value - along->log_scale);
    case QNOISE_LOGPDF:
        return value - along->log_scale;
    case QNOISE_CDF:
        return in > along->loc ? -expm1(value) : exp(value);
    case QNOISE_SF:
        return in < along->loc ? -expm1(value) : exp(value);
    case QNOISE_PPF:
        return along->loc + copysign(exp(value + along->log_scale), in - 0.5);
    case QNOISE_ISF:
        return along->loc + copysign(exp(value + along->log_scale), 0.5 - in);
    case QNOISE_RADIUS_SF:
        return fmin(exp(value), 1);
    default:
        return exp(value + along->log_scale);
    }
}

/* Over the array's arguments, as far as the pieces reach. A short sum needs no table. */
static void tabulate(curve *along, const double *in, size_t count)
{
    const bool inverse = qn_takes_probability(along->function);
    if (count < LONG_ARRAY || (qn_dist_is_quick(along->dist) && !inverse)) {
        return;
    }
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double argument = argument_for(along, in[i]);
        if (isfinite(argument)) {
            low = fmin(low, argument);
            high = fmax(high, argument);
        }
    }
    /* Very near the centre, an inverse has too few digits to be fitted. */
    qn_chebyshev_fit((qn_function){exactly, along}, inverse ? fmax(low, -6) : low, high,
                     inverse ? 1e-11 : 1e-12, &along->table);
}

static double evaluate(const curve *along, double in)
{
    const qn_chebyshev *table = &along->table;
    const double argument = argument_for(along, in);
    if (isnan(argument)) {
        return NAN;
    }
    const bool covered = qn_chebyshev_covers(table, argument);
    return result_for(along, in,
                      covered ? qn_chebyshev_at(table, argument, NULL) : exactly(argument, along));
}

qnoise_status qnoise_law_evaluate(qnoise_dist_function function, const qnoise_law_config *law,
                                  double kappa, double loc, double scale, const double *in,
                                  double *out, size_t count)
{
    qn_dist dist;
    if (!law || law->law == QNOISE_LAW_COUPLED) {
        QN_TRY(qn_dist_make_moments(law, kappa, &dist));
        return qnoise_dist_evaluate(function, kappa, loc, scale, in, out, count);
    }
    QN_TRY(qn_check_evaluation(function, loc, scale, in, count));
    QN_TRY(qn_dist_make(law, kappa, &dist));
    curve along = {.dist = &dist, .function = function, .loc = loc, .log_scale = log(scale)};
    tabulate(&along, in, count);
    for (size_t i = 0; i < count; i++) {
        out[i] = evaluate(&along, in[i]);
    }
    return QNOISE_OK;
}

double qnoise_law_variance(const qnoise_law_config *law, double kappa, double scale)
{
    qn_dist dist;
    QN_NAN_UNLESS(qn_dist_make_moments(law, kappa, &dist));
    QN_NAN_UNLESS(qn_check_positive("scale", scale));
    return kappa != 0 ? qnoise_variance(kappa, scale) : scale * (scale * dist.mean_level);
}

double qnoise_law_geometric_power(const qnoise_law_config *law, double kappa, double scale)
{
    qn_dist dist;
    QN_NAN_UNLESS(qn_dist_make_moments(law, kappa, &dist));
    QN_NAN_UNLESS(qn_check_positive("scale", scale));
    return exp(qn_dist_log_geometric_power(&dist) + log(scale));
}
