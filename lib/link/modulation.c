#include "link/modulation.h"

#include "base/error.h"
#include "link/constellation.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const float ROUNDING = 1e-5F; /* of liquid's points, which it computes in float */

/* Keeps a score finite for samples up to FLT_MAX. */
static const float SCORE_SCALE = 0.125F;

static qn_axis guess_axis(const qn_modulation *modulation, size_t component, size_t shift,
                          size_t bits)
{
    const float *values = (const float *)modulation->points + component;
    const int last = (1 << bits) - 1;
    if (bits == 0) {
        return (qn_axis){.step = 1};
    }
    const size_t last_label = (size_t)(last ^ last >> 1) << shift;
    return (qn_axis){.shift = (int)shift,
                     .last_level = last,
                     .origin = values[0],
                     .step = (values[2 * last_label] - values[0]) / (float)last};
}

static bool axes_give_the_points(const qn_modulation *modulation)
{
    for (size_t label = 0; label < modulation->order; label++) {
        const uint8_t byte = (uint8_t)label;
        qnoise_cf32 point = 0;
        qn_symbols()->map_grid(modulation->axes, &byte, (float *)&point, 1);
        if (cabsf(point - modulation->points[label]) > ROUNDING) {
            return false;
        }
    }
    return true;
}

/* Tries each way to share a label's bits between I and Q. */
static bool find_grid(qn_modulation *modulation)
{
    for (size_t low_axis = 0; low_axis < 2; low_axis++) {
        for (size_t low_bits = 1; low_bits <= modulation->bits; low_bits++) {
            modulation->axes[low_axis] = guess_axis(modulation, low_axis, 0, low_bits);
            modulation->axes[1 - low_axis] =
                guess_axis(modulation, 1 - low_axis, low_bits, modulation->bits - low_bits);
            if (axes_give_the_points(modulation)) {
                return true;
            }
        }
    }
    return false;
}

static void measure_gaps(qn_modulation *modulation)
{
    modulation->half_gap = INFINITY;
    for (size_t label = 0; label < modulation->order; label++) {
        double nearest = INFINITY;
        for (size_t other = 0; other < modulation->order; other++) {
            const qnoise_cf64 gap =
                (qnoise_cf64)modulation->points[other] - modulation->points[label];
            const double squared = creal(gap) * creal(gap) + cimag(gap) * cimag(gap);
            nearest = other != label && squared < nearest ? squared : nearest;
        }
        modulation->half_gaps[label] = sqrt(nearest) / 2;
        modulation->half_gap = fmin(modulation->half_gap, modulation->half_gaps[label]);
    }
}

qnoise_status qn_modulation_init(qn_modulation *modulation, const char *name)
{
    memset(modulation, 0, sizeof *modulation);
    snprintf(modulation->name, sizeof modulation->name, "%s", name);
    modulation->is_own = qn_is_own_constellation(name);
    QN_TRY(modulation->is_own ? qn_read_constellation(name, modulation->points, &modulation->order,
                                                      modulation->name)
                              : qnoise_constellation(name, modulation->points, &modulation->order,
                                                     &modulation->differential));
    modulation->bits = (size_t)__builtin_ctzl(modulation->order);
    modulation->on_unit_circle = true;
    for (size_t label = 0; label < modulation->order; label++) {
        const double i = crealf(modulation->points[label]);
        const double q = cimagf(modulation->points[label]);
        const double energy = i * i + q * q;
        const bool on_circle = fabs(energy - 1) < ROUNDING;
        /* Offsets that differed by rounding alone would outweigh a small sample. */
        const double offset = on_circle ? 0 : (1 - energy) / 2;
        modulation->scores[label] =
            (qn_score){SCORE_SCALE * (float)i, SCORE_SCALE * (float)q, SCORE_SCALE * (float)offset};
        modulation->on_unit_circle &= on_circle;
        modulation->peak = fmax(modulation->peak, sqrt(energy));
        modulation->phases[label] = (uint8_t)lround(atan2(q, i) * QNOISE_MAX_POINTS / (2 * M_PI));
    }
    for (int phase = 0; phase < QNOISE_MAX_POINTS; phase++) {
        modulation->circle[phase] = (qnoise_cf32)cexp(I * (2 * M_PI * phase / QNOISE_MAX_POINTS));
    }
    measure_gaps(modulation);
    /* Only even spacing keeps the nearest points this far apart. */
    modulation->on_unit_circle &=
        modulation->half_gap > sin(M_PI / (double)modulation->order) - ROUNDING;
    modulation->is_grid = !modulation->differential && find_grid(modulation);
    return QNOISE_OK;
}

void qn_modulate(const qn_modulation *modulation, const uint8_t *labels, qnoise_cf32 *symbols,
                 size_t count)
{
    if (modulation->is_grid) {
        qn_symbols()->map_grid(modulation->axes, labels, (float *)symbols, count);
    } else if (modulation->differential) {
        uint8_t phase = 0;
        symbols[0] = 1;
        for (size_t n = 0; n < count; n++) {
            phase += modulation->phases[labels[n]];
            symbols[n + 1] = modulation->circle[phase];
        }
    } else {
        for (size_t n = 0; n < count; n++) {
            symbols[n] = modulation->points[labels[n]];
        }
    }
}

/* liquid's demodulator is slower, and for APSK it does not always choose the nearest point. */
void qn_slice(const qn_modulation *modulation, const qnoise_cf32 *samples, uint8_t *labels,
              size_t count)
{
    if (modulation->is_grid) {
        qn_symbols()->slice_grid(modulation->axes, (const float *)samples, labels, count);
    } else {
        qn_symbols()->slice_nearest(modulation->scores, modulation->order, (const float *)samples,
                                    labels, count);
    }
}

bool qn_modulation_is_real(const qn_modulation *modulation)
{
    return modulation->is_grid && modulation->axes[1].last_level == 0;
}
