/* The shape of a power spectrum, on frequencies from -1/2 to 1/2 cycles a sample. Everything here
 * has the same bytes on every CPU. */
#ifndef QN_NOISE_COLOUR_SPECTRUM_H
#define QN_NOISE_COLOUR_SPECTRUM_H

#include <qnoise/status.h>

#define QN_MOST_SPECTRUM_DB 1000.0

typedef enum {
    QN_SPECTRUM_WHITE,
    QN_SPECTRUM_BAND,   /* 1 from low to high */
    QN_SPECTRUM_CLARKE, /* 1 / sqrt(1 - x^2), where x runs from -1 at low to 1 at high */
    QN_SPECTRUM_BELL,   /* exp(-x^2 / 2), with the same x */
    QN_SPECTRUM_SLOPE,  /* (f^2 + corner^2)^(-exponent / 2) */
    QN_SPECTRUM_HURST,  /* fractional Gaussian noise, with H = exponent */
    QN_SPECTRUM_TABLE,
} qn_spectrum_shape;

typedef struct {
    qn_spectrum_shape shape;
    double low, high;
    double exponent, corner;
    /* Pairs of a frequency and dB, with no frequency below the one before. The dB are linear
     * between points and held beyond the ends. A table with no negative frequency is mirrored. */
    const double *points;
    size_t point_count;
    double rate; /* the sample rate, if the points are in Hz; else 0 */
} qn_spectrum;

qnoise_status qn_check_spectrum(const qn_spectrum *spectrum);
bool qn_same_spectrum(const qn_spectrum *first, const qn_spectrum *second);

/* Whether S(-f) = S(f). */
bool qn_spectrum_is_even(const qn_spectrum *spectrum);

/* Whether it is given by `low` and `high`. */
bool qn_spectrum_is_band(const qn_spectrum *spectrum);

static inline bool qn_is_power_law(const qn_spectrum *spectrum)
{
    return spectrum->shape == QN_SPECTRUM_SLOPE || spectrum->shape == QN_SPECTRUM_HURST;
}

/* One cycle a sample, in the unit of a table's points. */
static inline double qn_table_cycle(const qn_spectrum *table)
{
    return table->rate > 0 ? table->rate : 1;
}

/* The density at a frequency above 0, for a slope or a Hurst exponent. */
double qn_power_law_at(const qn_spectrum *spectrum, double frequency);

/* The power in an interval. For a power law or a bell, that must be narrow beside the shape. */
double qn_spectrum_between(const qn_spectrum *spectrum, double from, double to);

double qn_spectrum_power(const qn_spectrum *spectrum);

/* The width of a flat band that is as concentrated: (integral of S)^2 / integral of S^2. For a
 * power law, the lowest frequency that it reaches. */
double qn_spectrum_width(const qn_spectrum *spectrum);

/* The lowest corner at which single precision still holds the top of a slope's spectrum. */
double qn_lowest_corner(double slope);

#endif
