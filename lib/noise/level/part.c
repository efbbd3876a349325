#include "noise/level/part.h"

#include "noise/level/kernels/level.h"
#include "noise/normals.h"

static const double KNOT_SPACING = 0.85; /* in units of the time */

void qn_add_level_part(qn_isa isa, qn_sequence sequence, double time, float weight,
                       uint64_t position, size_t count, float *sum)
{
    const qn_level_kernels *kernels = qn_level_loops_for(isa);
    alignas(64) float knots[QN_TILE + QN_GROUP];
    if (time <= 1) {
        qn_normals(isa, sequence, position, count, knots);
        kernels->add_scaled(knots, weight, qn_groups(count), sum);
        return;
    }
    const uint64_t spacing = (uint64_t)(KNOT_SPACING * time + 0.5);
    const uint64_t offset = position % spacing;
    qn_normals(isa, sequence, position / spacing, (offset + count - 1) / spacing + 4, knots);
    kernels->add_spline(knots, offset, spacing, weight, qn_groups(count), sum);
}
