/* Closed forms of the coupled Gaussian, whose density is proportional to
 * (1 + kappa z^2)^(-(1/kappa + 1)/2) with z = (x - loc) / scale.
 *
 * kappa is from -1 to 1e6, loc is finite, and scale (sigma of one real component) is above 0.
 * A function that returns a double refuses a parameter by returning NaN, with the reason in
 * qnoise_last_error(). A NaN in place of x, r or p gives NaN and is no error. */
#ifndef QNOISE_DIST_H
#define QNOISE_DIST_H

#include <qnoise/shape.h>

QNOISE_API double qnoise_pdf(double x, double kappa, double loc, double scale);
QNOISE_API double qnoise_logpdf(double x, double kappa, double loc, double scale);

/* P(X <= x) and P(X > x); each keeps its relative accuracy in its own far tail. */
QNOISE_API double qnoise_cdf(double x, double kappa, double loc, double scale);
QNOISE_API double qnoise_sf(double x, double kappa, double loc, double scale);

/* Their inverses, for p from 0 to 1. A quantile beyond DBL_MAX is infinite. */
QNOISE_API double qnoise_ppf(double p, double kappa, double loc, double scale);
QNOISE_API double qnoise_isf(double p, double kappa, double loc, double scale);

typedef enum {
    QNOISE_PDF = 0,
    QNOISE_LOGPDF = 1,
    QNOISE_CDF = 2,
    QNOISE_SF = 3,
    QNOISE_PPF = 4,
    QNOISE_ISF = 5,
    QNOISE_RADIUS_SF = 6,
    QNOISE_RADIUS_ISF = 7,
} qnoise_dist_function;

/* One of the six above, or of the two below, over an array, which is faster. `out` may be `in`.
 * The radius is measured from loc, which does not move it. */
QNOISE_API qnoise_status qnoise_dist_evaluate(qnoise_dist_function function, double kappa,
                                              double loc, double scale, const double *in,
                                              double *out, size_t count);

/* P(R > r) for the radius of a dependent pair, and its inverse: the Box-Muller radius of U1 = p. */
QNOISE_API double qnoise_radius_sf(double r, double kappa, double scale);
QNOISE_API double qnoise_radius_isf(double p, double kappa, double scale);

/* Infinite from kappa = 1/2. */
QNOISE_API double qnoise_variance(double kappa, double scale);

/* S0 = exp E ln|X - loc|. */
QNOISE_API double qnoise_geometric_power(double kappa, double scale);

/* The power of the density that weights the moment of this order, 1 + order kappa / (1 + kappa),
 * and that central moment: scale^2 for order 2, at every kappa. The order is a whole number from 0
 * to QNOISE_MAX_MOMENT_ORDER, and the moment needs kappa > -1 / (order - 1) above order 2. */
#define QNOISE_MAX_MOMENT_ORDER 1000
QNOISE_API double qnoise_escort_exponent(double order, double kappa);
QNOISE_API double qnoise_escort_moment(double order, double kappa, double scale);

/* q = 1 + 2 kappa / (1 + dim kappa), for a whole dim from 0 to 4096. The papers' q (of the
 * logarithm), q' (of the samples) and q'' (of the pair) have dim 0, 1 and 2. */
QNOISE_API double qnoise_q_from_kappa(double kappa, double dim);
QNOISE_API double qnoise_kappa_from_q(double q, double dim);
QNOISE_API double qnoise_convert_q(double q, double from_dim, double to_dim);

/* nu = 1 / kappa, Student's degrees of freedom. */
QNOISE_API double qnoise_nu_from_kappa(double kappa);
QNOISE_API double qnoise_kappa_from_nu(double nu);

/* -kappa / (1 + dim kappa), which swaps heavy tails and bounded support. It takes any kappa from
 * -1/dim to infinity, so that it can be applied twice. */
QNOISE_API double qnoise_dual_kappa(double kappa, double dim);

/* The deformed functions take any finite q or kappa, and x, a and b of 0 or more for a logarithm
 * or a product. A bracket that would be negative counts as 0.
 *
 *   q_log        (x^(1-q) - 1) / (1-q)           coupled_log  (x^kappa - 1) / kappa
 *   q_exp        (1 + (1-q) x)^(1/(1-q))         coupled_exp  (1 + kappa x)^(1/kappa)
 *   q_product    (a^(1-q) + b^(1-q) - 1)^(1/(1-q)) */
QNOISE_API double qnoise_q_log(double x, double q);
QNOISE_API double qnoise_q_exp(double x, double q);
QNOISE_API double qnoise_q_product(double a, double b, double q);
QNOISE_API double qnoise_coupled_log(double x, double kappa);
QNOISE_API double qnoise_coupled_exp(double x, double kappa);

/* (a^m + b^m - 1)^(-(1 + 2 kappa) / (alpha kappa)) with m = -alpha kappa / (1 + kappa), for kappa
 * above -1 and alpha above 0. With alpha = 2 it joins two unnormalised marginal densities into the
 * dependent pair's. */
QNOISE_API double qnoise_coupled_product(double a, double b, double kappa, double alpha);

#endif
