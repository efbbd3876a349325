#include "dsp/planes.h"

#include "base/memory.h"
#include "base/sizes.h"

#include <string.h>

/* The gap keeps the two parts of a value out of each other's cache set. */
enum { LINE = 16, GAP = 5 * LINE };

qn_planes qn_planes_allocate(size_t count)
{
    const size_t stride = qn_divide_up(count, LINE) * LINE + GAP;
    float *memory = qn_allocate_aligned(2 * stride, sizeof(float));
    if (!memory) {
        return (qn_planes){NULL, NULL};
    }
    memset(memory, 0, 2 * stride * sizeof(float));
    return (qn_planes){memory, memory + stride};
}

void qn_planes_copy(qn_planes to, qn_planes from, size_t count)
{
    memmove(to.re, from.re, count * sizeof(float));
    memmove(to.im, from.im, count * sizeof(float));
}

void qn_planes_clear(qn_planes planes, size_t count)
{
    memset(planes.re, 0, count * sizeof(float));
    memset(planes.im, 0, count * sizeof(float));
}
