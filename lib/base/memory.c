#include "base/memory.h"

#include "base/sizes.h"

#include <volk/volk_malloc.h>

#include <stdlib.h>

enum { CACHE_LINE = 64, SPARE_BYTES = 65536 };

void *qn_allocate_aligned(size_t count, size_t size)
{
    /* VOLK gives NULL for no bytes. Whole lines keep two threads' buffers apart. */
    return volk_malloc(qn_divide_up(qn_larger(count * size, 1), CACHE_LINE) * CACHE_LINE,
                       CACHE_LINE);
}

bool qn_has_headroom(size_t bytes)
{
    /* volatile, or the compiler would drop the pair of calls. */
    void *volatile probe = malloc(bytes + SPARE_BYTES);
    const bool found = probe != NULL;
    free(probe);
    return found;
}

void qnoise_free(void *memory)
{
    free(memory);
}
