#include "estimate/doubts.h"

#include "estimate/profile.h"

#include <math.h>

static const double COARSE_STEP = 0.1; /* in sigmas */
static const double BLINDING_STEP = 4; /* in sigmas: nearly all the noise is inside one step */
static const double LARGE_KAPPA_ERROR = 0.1; /* over 1 + |kappa| */
static const double LARGE_SCALE_ERROR = 0.25;
static const double FEWEST_BURSTS = 100;

/* Chance passes 2 / sqrt(n) in under 1 fit of 1,000, and a distance under 0.01 harms little. */
static const double KS_OF_CHANCE = 2;
static const double HARMLESS_KS = 0.01;

/* An end is a limit if values pile up there, or if a coarse quantiser stops short of many that the
 * law expects. */
static uint64_t clipped_at(const qn_component *component, const qn_coupled *law, double loc,
                           int side)
{
    const qn_sorted *sorted = &component->sorted;
    const qn_group *group = &component->groups[side < 0 ? 0 : component->group_count - 1];
    const qn_level level = qn_level_at(sorted, side < 0 ? 0 : sorted->count - 1);
    const double size = qn_level_size(level);
    const double inner = qn_level_size(qn_level_at(sorted, side < 0 ? level.end : level.first - 1));
    const double missing =
        (double)sorted->count *
        qn_coupled_sf(law, side * (group->offsets[0] - loc) + component->step / 2);
    const bool is_piled = size > inner + 3 * sqrt(size + inner);
    const bool is_cut = component->step > COARSE_STEP * law->scale && fmin(missing, size) > 10;
    return group->open_side && (is_piled || is_cut) ? level.end - level.first : 0;
}

/* Rounding towards zero doubles one level, which biases kappa yet barely moves the distance. */
static bool has_overfull_level(const qn_component *component, const qn_coupled *law, double loc)
{
    const qn_level level = qn_fullest_inner_level(&component->sorted);
    const double away = fabs(qn_component_offset(component, level.value) - loc);
    const double half = component->step / 2;
    const double count = (double)component->sorted.count;
    const double expected =
        count * (qn_coupled_sf(law, away - half) - qn_coupled_sf(law, away + half));
    return half > 0 && away < component->step &&
           qn_level_size(level) > 1.25 * expected + 6 * sqrt(expected) + 6;
}

void qn_raise_doubts(const qn_fit_data *data, const qn_candidate *best, qnoise_fit_result *result)
{
    const qn_coupled law = qn_coupled_make(best->kappa, best->sigma);
    const double bursts = (double)result->n_used / (double)result->burst;
    bool is_poor = result->ks > fmax(KS_OF_CHANCE / sqrt(bursts), HARMLESS_KS);
    for (size_t c = 0; c < data->width; c++) {
        const qn_component *component = &data->components[c];
        result->n_clipped += clipped_at(component, &law, best->locs[c], -1) +
                             clipped_at(component, &law, best->locs[c], 1);
        is_poor = is_poor || has_overfull_level(component, &law, best->locs[c]);
    }
    const bool is_uncertain = result->kappa_se > LARGE_KAPPA_ERROR * (1 + fabs(best->kappa)) ||
                              result->scale_se > LARGE_SCALE_ERROR * result->scale ||
                              result->step > BLINDING_STEP * best->sigma ||
                              best->sigma < 2 * qn_smallest_sigma(data) ||
                              best->kappa == QNOISE_FIT_MAX_KAPPA || bursts < FEWEST_BURSTS;
    result->warnings |= (result->n_silent > 0 ? QNOISE_FIT_SILENCE : 0) |
                        (result->step > COARSE_STEP * best->sigma ? QNOISE_FIT_QUANTISED : 0) |
                        (result->n_clipped > 0 ? QNOISE_FIT_CLIPPED : 0) |
                        (result->burst > 1 ? QNOISE_FIT_BURSTY : 0) |
                        (is_poor ? QNOISE_FIT_POOR : 0) | (is_uncertain ? QNOISE_FIT_UNCERTAIN : 0);
}
