#include "noise/sieve.h"

#include "base/sizes.h"
#include "noise/source.h"

/* Makes the samples at `places` of the tile whose draws are `high` and `low`. */
static void make_chosen(qn_workspace *work, const qn_plan *plan, uint64_t position, size_t skip,
                        const uint32_t *places, size_t count, float *values)
{
    const qn_f32_kernels *kernels = qn_f32_for(work->isa);
    qn_draws *chosen = &work->extra;
    for (size_t i = 0; i < qn_groups(count) * QN_GROUP; i++) {
        const size_t place = skip + places[i < count ? i : 0];
        chosen->high[i] = work->base.high[place];
        chosen->low[i] = work->base.low[place];
    }
    const uint32_t least = kernels->radius(chosen->high, chosen->low, qn_groups(count),
                                           plan->radius_kappa, work->radius_f32);
    kernels->project(work->radius_f32, chosen->low, qn_groups(count), work->planes_f32,
                     plan->dim == 2 ? work->planes_f32 + plan->stride : NULL);
    qn_place_planes_f32(work, plan, 0, count, (qn_destination){.f32 = values});
    if (!plan->f64_only && least >= plan->least_high) {
        return;
    }
    /* The passes in double precision overwrite the draws. */
    bool is_deep[QN_TILE];
    for (size_t i = 0; i < count; i++) {
        is_deep[i] = plan->f64_only || chosen->high[i] < plan->least_high;
    }
    for (size_t i = 0; i < count; i++) {
        if (is_deep[i]) {
            qn_tile_f64(work, plan, position + places[i], 1,
                        (qn_destination){.f32 = values + i * plan->dim});
        }
    }
}

size_t qn_source_sieve(qnoise_source *source, size_t width, double share, size_t count,
                       uint32_t *places, float *values)
{
    const qn_plan *plan = &source->plans[width == 2 ? QN_COMPLEX_SAMPLES : QN_REAL_SAMPLES];
    qn_workspace *work = &source->work;
    const uint32_t limit = (uint32_t)(share * 0x1p32) + 2;
    size_t total = 0;
    for (size_t done = 0, run = 0; done < count; done += run, source->position += run) {
        run = qn_at_most(count - done, plan->tile - (source->position & (plan->tile - 1)));
        const size_t skip = qn_draw(work, plan->sequence, source->position, run, &work->base);
        const size_t found =
            qn_sieve_for(work->isa)->find_below(work->base.high + skip, run, limit, places + total);
        if (found > 0) {
            make_chosen(work, plan, source->position, skip, places + total, found,
                        values + total * width);
        }
        for (const size_t end = total + found; total < end; total++) {
            places[total] += (uint32_t)done;
        }
    }
    return total;
}
