/* What reading and writing archives share in their use of libarchive. */
#ifndef QN_FILE_ARCHIVE_LIBRARY_H
#define QN_FILE_ARCHIVE_LIBRARY_H

#include "base/error.h"
#include "file/late_library.h"

#include <archive.h>
#include <archive_entry.h>

#include <errno.h>
#include <locale.h>

/* libarchive converts names to and from the thread's locale, and in "C" it loses those that are not
 * ASCII. So calls that handle names stand between these two. */
static inline locale_t qn_begin_utf8(void)
{
    const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    return utf8 ? uselocale(utf8) : (locale_t)0;
}

static inline void qn_end_utf8(locale_t before)
{
    if (before) {
        freelocale(uselocale(before));
    }
}

#endif
