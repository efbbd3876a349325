#include "estimate/component.h"

#include "base/error.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A group's width over its distance from the centre or an end. The error goes as its 4th power. */
static const double GROUP_WIDTH = 0.125;

enum { LEVELS_EACH_SIDE = 8, TIED_LEVELS_OF_A_GRID = 3 };

/* At a large kappa the median itself may lie many peak widths from the peak. */
static size_t densest_near_median(const qn_sorted *sorted)
{
    const size_t root = (size_t)sqrt((double)sorted->count);
    const size_t half = 1 + root / 4;
    const size_t middle = sorted->count / 2;
    const double *values = sorted->values;
    size_t best = middle;
    for (size_t away = 1; away <= 2 * root && away + half < middle; away++) {
        for (size_t at = middle - away; at <= middle + away; at += 2 * away) {
            if (values[at + half] - values[at - half] < values[best + half] - values[best - half]) {
                best = at;
            }
        }
    }
    return best;
}

/* The median gap between the levels near `centre`, weighted by how full they are: neither an empty
 * level nor a stray value off the grid changes it. */
static double quantiser_step(const qn_sorted *sorted, size_t centre)
{
    qn_level level = qn_level_at(sorted, centre);
    for (int i = 0; i < LEVELS_EACH_SIDE && level.first > 0; i++) {
        level = qn_level_at(sorted, level.first - 1);
    }
    double gaps[2 * LEVELS_EACH_SIDE];
    double weights[2 * LEVELS_EACH_SIDE];
    double total = 0;
    size_t count = 0;
    int tied = qn_level_size(level) > 1;
    for (; count < QN_LENGTH(gaps) && level.end < sorted->count; count++) {
        const qn_level next = qn_level_at(sorted, level.end);
        gaps[count] = next.value - level.value;
        weights[count] = sqrt(qn_level_size(level) * qn_level_size(next));
        total += weights[count];
        tied += qn_level_size(next) > 1;
        level = next;
    }
    double step = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double up_to = 0;
        for (size_t j = 0; j < count; j++) {
            up_to += gaps[j] <= gaps[i] ? weights[j] : 0;
        }
        step = up_to > 0.499 * total ? fmin(step, gaps[i]) : step;
    }
    return tied >= TIED_LEVELS_OF_A_GRID && isfinite(step) ? step : 0;
}

qnoise_status qn_component_read(qn_component *component, const qn_series *series, size_t index)
{
    QN_TRY(qn_sort_component(series, index, &component->sorted));
    const size_t centre = densest_near_median(&component->sorted);
    component->centre = component->sorted.values[centre];
    component->step = quantiser_step(&component->sorted, centre);
    return QNOISE_OK;
}

double qn_component_offset(const qn_component *component, double value)
{
    return fmax(fmin(value - component->centre, DBL_MAX), -DBL_MAX);
}

static size_t group_end(const qn_component *component, size_t first)
{
    const qn_sorted *sorted = &component->sorted;
    const double value = sorted->values[first];
    const double to_end =
        fmin(value - sorted->values[0], sorted->values[sorted->count - 1] - value);
    const double room = fmin(fabs(value - component->centre), to_end);
    return qn_count_up_to(sorted, value + GROUP_WIDTH * room);
}

/* The two-point Gauss rule of the values themselves. */
static qn_group summarise(const qn_component *component, size_t first, size_t end)
{
    const double *values = component->sorted.values;
    const double size = (double)(end - first);
    const double start = qn_component_offset(component, values[first]);
    const double width = values[end - 1] - values[first];
    qn_group group = {values[first], {start, start}, {size, 0}, 0};
    if (width == 0) {
        /* A tie at an end may be a limit. If it is not, leaving it open costs almost nothing. */
        const bool is_tied = size >= (component->step > 0 ? 2 : 3);
        group.open_side = is_tied ? (end == component->sorted.count) - (first == 0) : 0;
        return group;
    }
    double sums[3] = {0};
    for (size_t i = first; i < end; i++) {
        const double place = (values[i] - values[first]) / width;
        sums[0] += place;
        sums[1] += place * place;
        sums[2] += place * place * place;
    }
    const double mean = sums[0] / size;
    const double variance = sums[1] / size - mean * mean;
    const double lean = (sums[2] / size - mean * (3 * variance + mean * mean)) / (2 * variance);
    const double reach = sqrt(variance + lean * lean);
    group.offsets[0] += width * (mean + lean - reach);
    group.offsets[1] += width * (mean + lean + reach);
    group.weights[0] = size * (1 + lean / reach) / 2;
    group.weights[1] = size - group.weights[0];
    return group;
}

qnoise_status qn_component_group(qn_component *component)
{
    size_t count = 1;
    for (size_t at = group_end(component, 0); at < component->sorted.count; count++) {
        at = group_end(component, at);
    }
    component->groups = calloc(count, sizeof *component->groups);
    if (!component->groups) {
        return QN_OUT_OF_MEMORY();
    }
    component->group_count = count;
    for (size_t i = 0, first = 0; i < count; i++) {
        const size_t end = group_end(component, first);
        component->groups[i] = summarise(component, first, end);
        first = end;
    }
    return QNOISE_OK;
}

size_t qn_component_group_of(const qn_component *component, double value)
{
    /* This form of bisection has no branch for noise to defeat. */
    size_t found = 0;
    for (size_t left = component->group_count; left > 1; left -= left / 2) {
        found += component->groups[found + left / 2].lowest <= value ? left / 2 : 0;
    }
    return found;
}

void qn_component_free(qn_component *component)
{
    free(component->sorted.values);
    free(component->groups);
}
