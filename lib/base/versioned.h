/* Public structs start with `size_t struct_size`, so that they can grow at the end while programs
 * compiled against a shorter one keep working. A new field must start past the old sizeof: end
 * each struct on an 8-byte field, never on padding. */
#ifndef QN_BASE_VERSIONED_H
#define QN_BASE_VERSIONED_H

#include <qnoise/status.h>

/* Fills the caller's struct, of `caller_size` bytes, from ours. */
void qn_versioned_export(void *caller, size_t caller_size, const void *ours, size_t our_size);

/* Lays the caller's struct over ours, which must already hold the defaults. `maker` names the
 * function that the caller should have started from. */
qnoise_status qn_versioned_import(void *ours, size_t our_size, const void *caller,
                                  const char *maker);

#endif
