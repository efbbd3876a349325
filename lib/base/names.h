/* Comparing names without regard to case. The C library's functions follow the locale, and in
 * Turkish "I" is not the capital of "i". */
#ifndef QN_BASE_NAMES_H
#define QN_BASE_NAMES_H

#include <qnoise/status.h>

static inline char qn_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* What follows `prefix` in `text`, or NULL if `text` does not start with it. */
static inline const char *qn_after_prefix(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++) {
        if (qn_lower(*text) != qn_lower(*prefix)) {
            return NULL;
        }
    }
    return text;
}

static inline bool qn_same_name(const char *first, const char *second)
{
    const char *rest = qn_after_prefix(first, second);
    return rest && !*rest;
}

#endif
