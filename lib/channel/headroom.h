/* liquid does not check its allocations, so we see that memory is there before it asks. */
#ifndef QN_CHANNEL_HEADROOM_H
#define QN_CHANNEL_HEADROOM_H

#include <stdbool.h>
#include <stdlib.h>

static inline bool qn_has_headroom(size_t bytes)
{
    /* volatile, or the compiler would drop the pair of calls. */
    void *volatile probe = malloc(bytes + 65536);
    const bool found = probe != NULL;
    free(probe);
    return found;
}

#endif
