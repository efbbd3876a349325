/* The log-likelihood of each point under a law that comes as a table, as a ratio to that of the
 * nearest point. */
#ifndef QN_RECEIVER_DEMAPPER_KERNELS_TABULATED_H
#define QN_RECEIVER_DEMAPPER_KERNELS_TABULATED_H

#include "receiver/demapper/kernels/sample_tile.h"

/* Squared distances from each sample: to its nearest point, and how much more to another. */
typedef struct {
    double nearest[MOST_LANES], nearest_value[MOST_LANES];
    double own[MOST_LANES], excess[MOST_LANES];
} distances;

static inline double covered_by(const qn_density *density, double q)
{
    return ((q < density->highest) & (q > density->lowest)) ? q : density->lowest;
}

/* Right only where the table covers q. */
static inline void look_up(const qn_density *density, const double *q, size_t count,
                           double *restrict values)
{
    const qn_density table = *density;
    for (size_t i = 0; i < count; i++) {
        values[i] = qn_density_within(&table, covered_by(&table, q[i]));
    }
}

static inline void add_changes(const qn_density *density, const distances *to, size_t lanes,
                               double *restrict row)
{
    double values[MOST_LANES];
    int64_t is_far[MOST_LANES];
    int64_t any = 0;
    const double highest = density->highest;
    look_up(density, to->own, lanes, values);
    for (size_t i = 0; i < lanes; i++) {
        const double size = fabs(to->excess[i]);
        is_far[i] = (size > 0) & ((to->own[i] >= highest) | (to->nearest[i] >= highest) |
                                  (size < 1e-5 * to->nearest[i]));
        any |= is_far[i];
        row[i] += is_far[i] || size == 0 ? 0 : values[i] - to->nearest_value[i];
    }
    for (size_t i = 0; any && i < lanes; i++) {
        if (is_far[i]) {
            row[i] += qn_density_change(density, to->own[i], to->nearest[i], to->excess[i]);
        }
    }
}

/* Adds the part of a level that covers u, v or both, as their factors of 0 or 1 say. */
static inline void add_level(const qn_llr_model *model, const sample_tile *tile, double of_u,
                             double of_v, double *rows)
{
    const size_t lanes = tile->lanes;
    distances to;
    for (size_t i = 0; i < lanes; i++) {
        to.nearest[i] = of_u * square(tile->u[i] - tile->nearest_u[i]) +
                        of_v * square(tile->v[i] - tile->nearest_v[i]);
    }
    look_up(model->density, to.nearest, lanes, to.nearest_value);
    for (size_t symbol = 0; symbol >> model->bits == 0; symbol++) {
        const whitening point = point_of(model, symbol);
        for (size_t i = 0; i < lanes; i++) {
            const place p = received(point, tile, i);
            to.own[i] = of_u * square(tile->u[i] - p.u) + of_v * square(tile->v[i] - p.v);
            to.excess[i] = of_u * farther_by(tile->u[i], p.u, tile->nearest_u[i]) +
                           of_v * farther_by(tile->v[i], p.v, tile->nearest_v[i]);
        }
        add_changes(model->density, &to, lanes, rows + symbol * lanes);
    }
}

static inline void weigh_by_table(const qn_llr_model *model, const sample_tile *tile, double *rows)
{
    memset(rows, 0, (tile->lanes << model->bits) * sizeof *rows);
    add_level(model, tile, 1, model->independent ? 0 : 1, rows);
    if (model->independent) {
        add_level(model, tile, 0, 1, rows);
    }
}

#endif
