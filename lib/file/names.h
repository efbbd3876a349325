/* The parts of a file's name. */
#ifndef QN_FILE_NAMES_H
#define QN_FILE_NAMES_H

#include "base/names.h"

#include <string.h>

static inline const char *qn_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* What follows the last dot of the file's name; "" if there is none. */
static inline const char *qn_extension(const char *path)
{
    const char *dot = strrchr(qn_base_name(path), '.');
    return dot ? dot + 1 : "";
}

/* Without regard to case. */
static inline bool qn_ends_with(const char *path, const char *ending)
{
    return strlen(path) >= strlen(ending) &&
           qn_same_name(path + strlen(path) - strlen(ending), ending);
}

#endif
