#include "file/late_library.h"

#include "base/error.h"
#include "file/names.h"

#include <dlfcn.h>
#include <string.h>

qnoise_status qn_load_library(const char *path, const char *const *names, void *table)
{
    void *library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    library = library ? library : dlopen(qn_base_name(path), RTLD_LAZY | RTLD_LOCAL);
    for (size_t i = 0; names[i]; i++) {
        void *function = library ? dlsym(library, names[i]) : NULL;
        if (!function) {
            return QN_FAIL(QNOISE_ERROR_IO, "this format needs %s, which cannot be loaded: %s",
                           qn_base_name(path), dlerror());
        }
        memcpy((char *)table + i * sizeof function, &function, sizeof function);
    }
    return QNOISE_OK;
}
