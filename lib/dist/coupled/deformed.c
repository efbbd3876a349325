/* The q- and coupled logarithm, exponential and product. The q forms are the coupled ones at
 * kappa = 1 - q. */
#include <qnoise/dist.h>

#include "dist/refuse.h"

#include <float.h>

static qnoise_status check_operand(const char *name, double value)
{
    return value < 0 ? qn_check_not_negative(name, value) : QNOISE_OK;
}

double qnoise_coupled_log(double x, double kappa)
{
    QN_NAN_UNLESS(qn_check_finite("kappa", kappa));
    QN_NAN_UNLESS(check_operand("x", x));
    const double plain = log(x);
    return kappa == 0 || fabs(kappa * plain) < DBL_EPSILON ? plain : expm1(kappa * plain) / kappa;
}

double qnoise_coupled_exp(double x, double kappa)
{
    QN_NAN_UNLESS(qn_check_finite("kappa", kappa));
    const double bend = kappa * x;
    if (kappa == 0 || fabs(bend) < DBL_EPSILON) {
        return exp(x);
    }
    if (bend > DBL_MAX) {
        return exp((log(fabs(kappa)) + log(fabs(x))) / kappa);
    }
    return exp((bend < -1 ? -INFINITY : log1p(bend)) / kappa);
}

double qnoise_q_log(double x, double q)
{
    QN_NAN_UNLESS(qn_check_finite("q", q));
    return qnoise_coupled_log(x, 1 - q);
}

double qnoise_q_exp(double x, double q)
{
    QN_NAN_UNLESS(qn_check_finite("q", q));
    return qnoise_coupled_exp(x, 1 - q);
}

/* ln max(0, e^s + e^t - 1), without overflow, and without cancelling when s or t is near 0. */
static double log_bracket(double s, double t)
{
    const double high = fmax(s, t);
    const double low = fmin(s, t);
    if (high == 0 || isinf(high)) {
        return high == 0 ? low : high;
    }
    if (low > 0) {
        return high + log1p(-expm1(-low) * exp(low - high));
    }
    if (low < -1 && high < 1) {
        return log(fmax(expm1(high) + exp(low), 0));
    }
    return high + log1p(fmax(expm1(low) * exp(-high), -1));
}

/* (a^power + b^power - 1)^(outer / power) */
static double deformed_product(double a, double b, double power, double outer)
{
    QN_NAN_UNLESS(check_operand("a", a));
    QN_NAN_UNLESS(check_operand("b", b));
    if (isnan(a) || isnan(b)) {
        return NAN;
    }
    if (fabs(power) < DBL_EPSILON * DBL_EPSILON) {
        return a == 0 || b == 0 ? 0 : pow(a * b, outer);
    }
    return outer == 0 ? 1 : exp(log_bracket(power * log(a), power * log(b)) / power * outer);
}

double qnoise_q_product(double a, double b, double q)
{
    QN_NAN_UNLESS(qn_check_finite("q", q));
    return deformed_product(a, b, 1 - q, 1);
}

double qnoise_coupled_product(double a, double b, double kappa, double alpha)
{
    QN_NAN_UNLESS(qn_check_finite("kappa", kappa));
    QN_NAN_UNLESS(qn_check_positive("alpha", alpha));
    if (kappa <= -1) {
        qn_set_error("the coupled product needs kappa above -1, not %s", QN_REAL(kappa));
        return NAN;
    }
    return deformed_product(a, b, -alpha * kappa / (1 + kappa), (1 + 2 * kappa) / (1 + kappa));
}
