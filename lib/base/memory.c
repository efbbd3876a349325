#include "base/memory.h"

#include "base/sizes.h"

#include <stdlib.h>

enum { CACHE_LINE = 64, SPARE_BYTES = 65536 };

void *qn_allocate_aligned(size_t count, size_t size)
{
    return aligned_alloc(CACHE_LINE, qn_divide_up(count * size, CACHE_LINE) * CACHE_LINE);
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
