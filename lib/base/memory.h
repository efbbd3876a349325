#ifndef QN_BASE_MEMORY_H
#define QN_BASE_MEMORY_H

#include <qnoise/status.h>

/* Aligned for the widest vectors, and not cleared; NULL if there is no memory. free() releases it,
 * which is all that volk_free does outside Windows. */
void *qn_allocate_aligned(size_t count, size_t size);

/* liquid does not check its allocations, so we see that memory is there before it asks. `bytes`
 * may be 0 for a small object. */
bool qn_has_headroom(size_t bytes);

#endif
