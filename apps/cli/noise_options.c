#include "cli/noise_options.h"

const option shape_options[] = {
    {"kappa", 0, "K",
     "Shape, from -1 (uniform) through 0 (Gaussian, the default) and 1 (Cauchy) to 1e6."},
    {"q", 0, "Q", "The shape as the q of a one-dimensional q-Gaussian, below 3."},
    {"nu", 0, "NU", "The shape as Student's degrees of freedom, 1/kappa."},
    {0},
};

const option dependence_options[] = {
    {"iq", 0, "PAIRING",
     "dependent (the default): circular noise whose I and Q spike together; or independent."},
    {"rho", 0, "R", "Correlation of I and Q, from -1 to 1. Default 0."},
    {"burst", 0, "L", "Samples that share one fluctuating scale; needs kappa >= 0. Default 1."},
    {0},
};

void read_dependence(arguments *given, qnoise_iq *iq, double *rho, uint64_t *burst)
{
    const char *pairing = option_text(given, "iq");
    if (pairing) {
        accept_status(given, qnoise_iq_from_name(pairing, iq));
    }
    read_real(given, "rho", rho);
    read_count(given, "burst", burst);
}

const option seed_options[] = {
    {"seed", 0, "S", "Any 64-bit integer. Default 0, so every run repeats."},
    {"stream", 0, "S", "Picks independent noise under one seed, 0 to 2^32 - 1. Default 0."},
    {0},
};

void read_seed_and_stream(arguments *given, uint64_t *seed, uint64_t *stream)
{
    read_seed(given, "seed", seed);
    read_count(given, "stream", stream);
}

const option snr_def_options[] = {
    {"snr-def", 0, "NAME",
     "What counts as the noise's power: scale (its square; the default), power (the variance; "
     "kappa < 0.5) or geometric."},
    {0},
};

void read_snr_def(arguments *given, qnoise_snr_def *definition)
{
    const char *name = option_text(given, "snr-def");
    if (name) {
        accept_status(given, qnoise_snr_def_from_name(name, definition));
    }
}

const option mult_options[] = {
    {"mult-scale", 0, "S", "Scale of the random part of the gain. Default 0, which is none."},
    {"mult-kappa", 0, "K", "Shape of the random part of the gain. Default 0."},
    {"mult-q", 0, "Q", "That shape as q."},
    {"mult-nu", 0, "NU", "That shape as nu."},
    {"mult-mean", 0, "G",
     "The fixed part of the gain. Default 1; 0 with --mult-scale 1 is Rayleigh fading."},
    {"mult-hold", 0, "L", "Samples for which each gain is held. Default 1."},
    {"mult-real", 0, NULL, "Keep the gain real for a complex signal."},
    {0},
};

void read_mult(arguments *given, double *kappa, double *scale, double *mean, uint64_t *hold,
               bool *real_gain)
{
    read_shape(given, "mult-", kappa);
    read_real(given, "mult-scale", scale);
    read_real(given, "mult-mean", mean);
    read_count(given, "mult-hold", hold);
    *real_gain = *real_gain || option_text(given, "mult-real");
}
