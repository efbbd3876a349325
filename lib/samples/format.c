#include "samples/format.h"

#include "base/error.h"
#include "base/names.h"

#include <string.h>

static const char *const container_names[] = {"raw", "wav", "sigmf", "npy", "text", "csv"};

/* Names such as .bin, .dat, .raw and .iq are used for every format, so they are not here. */
static const struct {
    const char *alias;
    const char *name;
} aliases[] = {
    /* GNU Radio, UHD and inspectrum; .cs8 is also how HackRF's captures are named. */
    {"cfile", "cf32"},
    {"fc32", "cf32"},
    {"32fc", "cf32"},
    {"32f", "f32"},
    {"fc64", "cf64"},
    {"cs32", "ci32"},
    {"sc32", "ci32"},
    {"c32", "ci32"},
    {"cs16", "ci16"},
    {"sc16", "ci16"},
    {"c16", "ci16"},
    {"cs8", "ci8"},
    {"sc8", "ci8"},
    {"c8", "ci8"},
    {"uc8", "cu8"},
    {"s16", "i16"},
    {"s8", "i8"},
    /* URH counts the bits of I and Q together. */
    {"complex", "cf32"},
    {"complex16s", "ci8"},
    {"complex16u", "cu8"},
    {"complex32s", "ci16"},
    {"complex32u", "cu16"},
    /* Containers. */
    {"wave", "wav"},
    {"rf64", "wav"},
    {"sigmf-meta", "sigmf"},
    {"sigmf-data", "sigmf"},
    {"txt", "text"},
    {"tsv", "text"},
};

const char *qn_container_name(qn_container container)
{
    return container_names[container];
}

const char *qn_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot + 1 : "";
}

bool qn_find_format(const char *path, const char *name, qn_format *format)
{
    const char *typed = name ? name : qn_extension(path);
    char lower[16] = "";
    if (strlen(typed) >= sizeof lower) {
        return false;
    }
    for (size_t i = 0; typed[i]; i++) {
        lower[i] = qn_lower(typed[i]);
    }
    const char *meant = lower;
    for (size_t i = 0; i < QN_LENGTH(aliases); i++) {
        meant = strcmp(lower, aliases[i].alias) == 0 ? aliases[i].name : meant;
    }
    *format = (qn_format){.container = QN_RAW};
    for (qn_container container = QN_WAV; container <= QN_CSV; container++) {
        if (strcmp(meant, container_names[container]) == 0) {
            format->container = container;
            return true;
        }
    }
    return qn_sample_type_from_name(meant, &format->type);
}

qnoise_status qn_unknown_format(const char *path, const char *name)
{
    static const char choices[] = "cf32, f32, f64, ci16, ci8, cu8 or another sample type, or wav, "
                                  "sigmf, npy, text or csv";
    if (name) {
        return QN_REFUSE("format must be %s, not '%.80s'", choices, name);
    }
    return QN_REFUSE("the format of '%s' is not known from its name; give it with --format: %s",
                     path, choices);
}

const char *qnoise_raw_sample_type(const char *path, const char *format)
{
    qn_format found;
    const bool is_raw = qn_find_format(path, format, &found) && found.container == QN_RAW;
    return is_raw ? qn_sample_type_name(found.type) : NULL;
}
