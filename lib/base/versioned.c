#include "base/versioned.h"

#include "base/error.h"
#include "base/sizes.h"

#include <string.h>

void qn_versioned_export(void *caller, size_t caller_size, const void *ours, size_t our_size)
{
    if (caller_size < sizeof caller_size) {
        return;
    }
    memset(caller, 0, caller_size);
    memcpy(caller, ours, qn_at_most(caller_size, our_size));
    memcpy(caller, &caller_size, sizeof caller_size);
}

qnoise_status qn_versioned_import(void *ours, size_t our_size, const void *caller,
                                  const char *maker)
{
    size_t caller_size = 0;
    if (caller) {
        memcpy(&caller_size, caller, sizeof caller_size);
    }
    if (caller_size <= sizeof caller_size || caller_size > our_size) {
        return QN_REFUSE("the config must come from %s() of this release or an earlier one: its "
                         "struct_size is %zu, and this library's is %zu",
                         maker, caller_size, our_size);
    }
    memcpy(ours, caller, caller_size);
    memcpy(ours, &our_size, sizeof our_size);
    return QNOISE_OK;
}
