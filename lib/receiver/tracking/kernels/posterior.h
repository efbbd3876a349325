/* The Gaussian posterior of a window's unknowns and innovations, given the beliefs about each.
 *
 * The band holds first the precision, then its factor L D L', and at last its inverse, of which
 * Takahashi's recurrence needs only the band. */
#ifndef QN_RECEIVER_TRACKING_KERNELS_POSTERIOR_H
#define QN_RECEIVER_TRACKING_KERNELS_POSTERIOR_H

#include "receiver/tracking/kernels/band.h"
#include "receiver/tracking/kernels/window.h"

typedef struct {
    const qn_plan *plan;
    size_t index;
    size_t width, count;
    row *rows;
    size_t row_step;
    unknown *unknowns;
    size_t unknown_step;
    floats *band, *side;
    floats *spare[2]; /* each as long as the band is wide */
} linear_system;

static inline linear_system system_of(const window *w, size_t index)
{
    const qn_plan *plan = w->plan;
    return (linear_system){.plan = plan,
                           .index = index,
                           .width = plan->band,
                           .count = w->symbol_count * plan->advance,
                           .rows = w->rows + index,
                           .row_step = plan->axes * plan->link->sps / plan->rows,
                           .unknowns = w->unknowns + index,
                           .unknown_step = plan->systems,
                           .band = w->band,
                           .side = w->side,
                           .spare = {w->spare, w->spare + plan->band}};
}

static inline row *row_of(const linear_system *s, size_t period, size_t index)
{
    return &s->rows[(period * s->plan->rows + index) * s->row_step];
}

/* Leaves in each row's mean what the beliefs about the unknowns do not explain. */
static inline void add_rows(const linear_system *s)
{
    const qn_plan *plan = s->plan;
    const size_t width = s->width;
    memset(s->band, 0, (s->count + width) * width * sizeof *s->band);
    memset(s->side, 0, (s->count + width) * sizeof *s->side);
    for (size_t period = 0; period < plan->periods; period++) {
        const size_t first = period * plan->advance;
        const unknown *unknowns = s->unknowns + first * s->unknown_step;
        const float *taps = qn_plan_taps(plan, s->index, period);
        for (size_t r = 0; r < plan->rows; r++, taps += width) {
            row *here = row_of(s, period, r);
            floats left = here->received;
            for (size_t a = 0; a < width; a++) {
                left -= taps[a] * unknowns[a * s->unknown_step].belief;
            }
            here->mean = left;
            const floats precision = here->precision;
            for (size_t a = 0; a < width; a++) {
                const floats weighted = taps[a] * precision;
                s->spare[0][a] = weighted;
                s->spare[1][a] = all(taps[a]);
                s->side[first + a] += weighted * left;
            }
            add_product(s->band + first * width, width, 0, s->spare[0], s->spare[1]);
        }
    }
}

/* The belief is kept out of the diagonal until it is the pivot, so that however firm it is, what
 * the rows add to it is not rounded away. */
static inline void factorise(const linear_system *s)
{
    const size_t width = s->width;
    for (size_t i = 0; i < s->count; i++) {
        unknown *here = &s->unknowns[i * s->unknown_step];
        floats *column = s->band + i * width;
        here->evidence = at_least(column[0], all(0));
        const floats inverse = 1 / (here->evidence + here->firmness);
        const floats side = s->side[i];
        for (size_t a = 1; a < width; a++) {
            const floats ratio = column[a] * inverse;
            s->spare[0][a] = -column[a];
            s->side[i + a] -= ratio * side;
            column[a] = ratio;
        }
        add_product(column, width, 1, column, s->spare[0]);
        column[0] = inverse;
        s->side[i] = side * inverse;
    }
}

static inline void invert(const linear_system *s)
{
    const size_t width = s->width;
    floats *sums = s->spare[0];
    for (size_t i = s->count; i-- > 0;) {
        floats *column = s->band + i * width;
        floats shift = s->side[i];
        floats added = all(0);
        multiply(column, width, 1, true, column, sums);
        for (size_t a = 1; a < width; a++) {
            shift -= column[a] * s->side[i + a];
            added += column[a] * sums[a];
            column[a] = -sums[a];
        }
        unknown *here = &s->unknowns[i * s->unknown_step];
        added = at_least(added, all(0));
        here->variance = column[0] + added;
        /* 1 / variance - firmness, without the cancellation. */
        here->evidence = (here->evidence * column[0] - added * here->firmness) / here->variance;
        here->shift = s->side[i] = shift;
        column[0] = here->variance;
    }
}

static inline void explain_rows(const linear_system *s)
{
    const qn_plan *plan = s->plan;
    const size_t width = s->width;
    for (size_t period = 0; period < plan->periods; period++) {
        const size_t first = period * plan->advance;
        const float *taps = qn_plan_taps(plan, s->index, period);
        for (size_t r = 0; r < plan->rows; r++, taps += width) {
            row *here = row_of(s, period, r);
            floats mean = here->mean;
            floats half = all(0);
            for (size_t a = 0; a < width; a++) {
                s->spare[0][a] = all(taps[a]);
                mean -= taps[a] * s->side[first + a];
            }
            multiply(s->band + first * width, width, 0, false, s->spare[0], s->spare[1]);
            for (size_t a = 0; a < width; a++) {
                half += taps[a] * s->spare[1][a];
            }
            here->mean = mean;
            here->variance = at_least(half + half, all(0));
        }
    }
}

/* Only without a pulse has a sample an unknown of its own. */
static inline void relate_own_rows(const linear_system *s)
{
    const qn_plan *plan = s->plan;
    const size_t width = s->width;
    for (size_t period = 0; period < plan->periods; period++) {
        const floats *band = s->band + period * plan->advance * width;
        const float *taps = qn_plan_taps(plan, s->index, period);
        for (size_t r = 0; r < plan->advance; r++, taps += width) {
            const size_t own = width - plan->advance + r;
            floats sum = all(0);
            for (size_t a = 0; a <= own; a++) {
                sum += taps[a] * band[a * width + own - a];
            }
            row_of(s, period, r)->covariance = sum;
        }
    }
}

static inline void find_posterior(const window *w, bool with_own_rows)
{
    for (size_t index = 0; index < w->plan->systems; index++) {
        const linear_system s = system_of(w, index);
        add_rows(&s);
        factorise(&s);
        invert(&s);
        explain_rows(&s);
        if (with_own_rows) {
            relate_own_rows(&s);
        }
    }
}

/* The same before anything is believed of the innovations. */
static inline void find_prior(const window *w)
{
    const qn_plan *plan = w->plan;
    for (size_t index = 0; index < plan->systems; index++) {
        const linear_system s = system_of(w, index);
        for (size_t period = 0; period < plan->periods; period++) {
            const unknown *unknowns = s.unknowns + period * plan->advance * s.unknown_step;
            const float *taps = qn_plan_taps(plan, index, period);
            for (size_t r = 0; r < plan->rows; r++, taps += s.width) {
                floats mean = row_of(&s, period, r)->received;
                floats variance = all(0);
                for (size_t a = 0; a < s.width; a++) {
                    mean -= taps[a] * unknowns[a * s.unknown_step].belief;
                    variance += taps[a] * taps[a] * unknowns[a * s.unknown_step].variance;
                }
                row_of(&s, period, r)->mean = mean;
                row_of(&s, period, r)->variance = variance;
            }
        }
    }
}

#endif
