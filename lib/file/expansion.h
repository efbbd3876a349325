/* The limits on what compressed input may expand to. */
#ifndef QN_FILE_EXPANSION_H
#define QN_FILE_EXPANSION_H

#include "base/error.h"

#include <qnoise/samples.h>

#include <inttypes.h>

static inline qnoise_status qn_too_large_expanded(const char *name)
{
    return QN_FAIL(QNOISE_ERROR_DATA,
                   "%s is compressed, and may expand to at most %d bytes (1 GiB) in memory; "
                   "decompress it first",
                   name, QNOISE_MAX_EXPANDED_SIZE);
}

/* No recording compresses this well, and only looking through such a file could take hours. */
static inline qnoise_status qn_check_ratio(const char *name, uint64_t expanded, uint64_t stored)
{
    if (expanded <= QNOISE_MAX_EXPANDED_SIZE || expanded / QNOISE_MAX_EXPANSION <= stored) {
        return QNOISE_OK;
    }
    return QN_FAIL(QNOISE_ERROR_DATA,
                   "%s expands to %" PRIu64 " bytes or more, and the limit is %d bytes (1 GiB) or "
                   "%d times its own size; decompress it first",
                   name, expanded, QNOISE_MAX_EXPANDED_SIZE, QNOISE_MAX_EXPANSION);
}

#endif
