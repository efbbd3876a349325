#ifndef QN_NOISE_OPTIONS_SPECTRUM_TABLE_H
#define QN_NOISE_OPTIONS_SPECTRUM_TABLE_H

#include <qnoise/spectrum.h>

#include <stdatomic.h>

struct qnoise_spectrum {
    atomic_size_t holders;
    bool is_in_hz;
    size_t count;
    double points[]; /* pairs, in rising order of frequency */
};

/* As qnoise_spectrum_create. `hz` is the frequencies' unit, or 0 if none was named. */
qnoise_status qn_spectrum_table_create(const double *points, size_t count, double hz,
                                       qnoise_spectrum **spectrum);

/* Each takes a qnoise_spectrum. The first two allow NULL. */
void qn_spectrum_table_hold(const void *spectrum);
void qn_spectrum_table_release(const void *spectrum);
uint64_t qn_spectrum_table_digest(const void *spectrum);

#endif
