/* The laws of noise. Each is x = scale G sqrt(V): a unit Gaussian G times a random level, with one
 * V for both components of a dependent pair. */
#ifndef QNOISE_LAW_H
#define QNOISE_LAW_H

#include <qnoise/dist.h>
#include <qnoise/parameters.h>
#include <qnoise/snr.h>

typedef enum {
    QNOISE_LAW_COUPLED = 0,   /* 1/V is gamma of mean 1 and shape 1 / (2 kappa) */
    QNOISE_LAW_CLASS_A = 1,   /* V = 1 + m / (impulse_index gamma), m Poisson: Middleton's law */
    QNOISE_LAW_BERNOULLI = 2, /* V = 1 + 10^(impulse_db / 10) with probability impulse_prob, or 1 */
    QNOISE_LAW_STABLE = 3,    /* E exp(jtx) = exp(-(scale^2 t^2 / 2)^(alpha / 2)) */
    QNOISE_LAW_K = 4,         /* V is gamma of mean 1 and shape k_shape */
    QNOISE_LAW_MIXTURE = 5,   /* V = mixture_scales[i]^2, in proportion to mixture_weights[i] */
} qnoise_law;

#define QNOISE_LAW_COUNT 6
#define QNOISE_MAX_MIXTURE 32

/* A plain value, which may be copied. A parameter that is not given is NaN, or an empty list. A law
 * needs each of its own and refuses the others'. The coupled Gaussian's kappa is passed beside this
 * struct, and must be 0 with any other law. */
typedef struct {
    qnoise_law law;
    double impulse_index;
    double gamma;
    double impulse_prob;
    double impulse_db;
    double alpha;
    double k_shape;
    double mixture_weights[QNOISE_MAX_MIXTURE];
    size_t mixture_weight_count;
    double mixture_scales[QNOISE_MAX_MIXTURE];
    size_t mixture_scale_count;
    double reserved[8]; /* for the parameters of later laws */
} qnoise_law_config;

/* The coupled Gaussian. */
QNOISE_API qnoise_law_config qnoise_law_defaults(void);

/* For choosing a law by names and values (settings.h), outside a source or a channel. */
typedef struct {
    size_t struct_size;
    qnoise_law_config law;
} qnoise_law_choice;
QNOISE_API const qnoise_table *qnoise_law_table(void);

/* "coupled", "class-a", "bernoulli", "stable", "k" or "mixture"; NULL for any other value. */
QNOISE_API const char *qnoise_law_name(qnoise_law law);
QNOISE_API qnoise_status qnoise_law_from_name(const char *name, qnoise_law *law);

/* The functions of dist.h and snr.h, for any law; NULL is the coupled Gaussian. `out` may be `in`.
 * Densities and tails err by under 1e-10 of their value, at any depth. A long array is evaluated
 * through a table, which is much faster than one value at a time. */
QNOISE_API qnoise_status qnoise_law_evaluate(qnoise_dist_function function,
                                             const qnoise_law_config *law, double kappa, double loc,
                                             double scale, const double *in, double *out,
                                             size_t count);
QNOISE_API double qnoise_law_variance(const qnoise_law_config *law, double kappa, double scale);
QNOISE_API double qnoise_law_geometric_power(const qnoise_law_config *law, double kappa,
                                             double scale);
QNOISE_API qnoise_status qnoise_law_scale_for_snr(double snr_db, qnoise_snr_def definition,
                                                  const qnoise_law_config *law, double kappa,
                                                  double signal_power, double *scale);

#endif
