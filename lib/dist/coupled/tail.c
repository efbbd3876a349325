/* The tail and its inverse. On both sides of kappa = 0,
 *
 *     P(|Z| > z) = I(e^-w; a, 1/2),   w = |ln(1 + kappa z^2)|,
 *
 * where I is the regularised incomplete beta function and a is 1/(2 kappa) above 0 and
 * (1 - 1/kappa)/2 below. GSL's versions take e^-w, which rounds to 1 for small kappa and to 0 in a
 * heavy tail, and they call its aborting error handler; so the sums here take w. */
#include "base/error.h"
#include "dist/coupled/coupled.h"

#include <gsl/gsl_sf_erf.h>

#include <float.h>
#include <math.h>

enum { LARGE_A = 16, MAX_NEWTON_STEPS = 60 };

/* exp(-x) is 0 as a double well before this. */
#define UNDERFLOW_EXPONENT 800.0

typedef struct {
    double size; /* |kappa|, kept off 0 */
    double a;
    double norm; /* 1 / B(a, 1/2) */
} beta_form;

static beta_form beta_form_of(const qn_coupled *law)
{
    const double size = fmax(fabs(law->kappa), QN_NEGLIGIBLE_KAPPA);
    const double a = 0.5 / size + (law->kappa < 0 ? 0.5 : 0);
    /* A quantile magnifies the norm's error kappa times, so a large kappa avoids the logarithm. */
    return (beta_form){size, a,
                       law->kappa > 1000 ? tgamma(a + 0.5) / (tgamma(a) * sqrt(M_PI))
                                         : exp(law->log_peak) / sqrt(size)};
}

/* 1 - I, by its power series in y = 1 - e^-w, for y and a y below 1/2. */
static double central_mass(const beta_form *form, double w, double y)
{
    double term = 1;
    double sum = 1;
    for (int n = 0; term > DBL_EPSILON / 4; n++) {
        term *= (form->a + 0.5 + n) * y / (1.5 + n);
        sum += term;
    }
    return 2 * sqrt(y) * form->norm * exp(-form->a * w) * sum;
}

/* e^(a w) times the integral of e^(-a t) / sqrt(1 - e^-t) from w up, for a >= LARGE_A and w <= 1.
 * With T = a - 1/4 the integrand is e^(-T t) t^(-1/2) sqrt((t/2) / sinh(t/2)), and each term of
 * that root's Taylor series integrates to an incomplete gamma function. */
static double scaled_integral(double a, double w)
{
    static const double taylor[] = {
        1.0,
        -0.020833333333333332,
        0.000390625,
        -7.879670965608466e-06,
        1.6967665791721782e-07,
        -3.805064191721906e-09,
        8.748377596315407e-11,
        -2.044523359411974e-12,
        4.833351797967704e-14,
        -1.152434101767386e-15,
        2.76605204359937e-17,
    };
    const double rate = a - 0.25;
    const double u = rate * w;
    double gamma = sqrt(M_PI) * exp(u + gsl_sf_log_erfc(sqrt(u))); /* e^u Gamma(j + 1/2, u) / T^j */
    double power = sqrt(u);                                        /* sqrt(u) w^j */
    double sum = 0;
    for (size_t n = 0; n < QN_LENGTH(taylor); n++) {
        sum += taylor[n] * gamma;
        for (size_t j = 2 * n; j < 2 * n + 2; j++) {
            gamma = (((double)j + 0.5) * gamma + power) / rate;
            power *= w;
        }
    }
    return sum * exp(w / 4) / sqrt(rate);
}

/* ln I, with relative accuracy also near w = 0. */
static double log_both_tails(const beta_form *form, double w)
{
    if (!(form->a * w < UNDERFLOW_EXPONENT)) {
        return -form->a * w;
    }
    const double y = -expm1(-w);
    if (y < 0.5 && form->a * y < 0.5) {
        return log1p(-central_mass(form, w, y));
    }
    /* Each term is I at a, less I at a + 1. They fall fast, or else reach a large a. */
    const double ratio = exp(-w);
    double a = form->a;
    double weight = 1;
    double sum = 0;
    while (weight > DBL_EPSILON / 4 && (a < LARGE_A || w > 1)) {
        sum += weight / a;
        weight *= ratio * (a + 0.5) / a;
        a += 1;
    }
    sum *= sqrt(y);
    if (w <= 1) {
        sum += weight * scaled_integral(a, w);
    }
    return log(form->norm * sum) - form->a * w;
}

double qn_coupled_sf(const qn_coupled *law, double offset)
{
    const beta_form form = beta_form_of(law);
    const double w = form.size * qn_warped_square(offset, law->kappa, law->scale);
    const double beyond = exp(log_both_tails(&form, w)) / 2;
    return offset < 0 ? 1 - beyond : beyond;
}

double qn_coupled_log_sf(const qn_coupled *law, double offset)
{
    const beta_form form = beta_form_of(law);
    const double w = form.size * qn_warped_square(offset, law->kappa, law->scale);
    return log_both_tails(&form, w) - M_LN2;
}

/* ln I is convex in w, so Newton's method climbs to the root from any point below it. The density
 * is highest at the centre, which gives such a point. */
static double solve_warped_square(const qn_coupled *law, double p)
{
    const beta_form form = beta_form_of(law);
    const double target = log(2 * p);
    const double z_below = fmin((0.5 - p) / exp(law->log_peak), 0.9);
    double w = form.size * qn_warped_square(z_below, law->kappa, 1);
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        const double reached = log_both_tails(&form, w);
        const double slope = form.norm * exp(-form.a * w - reached) / sqrt(-expm1(-w));
        const double step = (reached - target) / slope;
        w += step;
        if (step < 1e-9 * w) {
            break;
        }
    }
    return w / form.size;
}

double qn_coupled_isf(const qn_coupled *law, double p)
{
    if (isnan(p) || p == 0.5) {
        return p - 0.5;
    }
    const double smaller = fmin(p, 1 - p);
    const double square = smaller > 0 ? solve_warped_square(law, smaller) : INFINITY;
    return copysign(qn_unwarp_square(square, law->kappa, law->scale), 0.5 - p);
}
