#include "samples/format.h"

#include "base/error.h"
#include "file/archive/archive.h"
#include "file/names.h"
#include "samples/reader.h"
#include "samples/writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FLOATS = QN_KIND(QN_F32) | QN_KIND(QN_F64),
    SIGNED = QN_KIND(QN_I8) | QN_KIND(QN_I16) | QN_KIND(QN_I32),
    UNSIGNED = QN_KIND(QN_U8) | QN_KIND(QN_U16) | QN_KIND(QN_U32),
    MACHINE_KINDS = FLOATS | SIGNED | UNSIGNED,
    WAV_KINDS = FLOATS | SIGNED | QN_KIND(QN_U8) | QN_KIND(QN_I24),
    FLAC_KINDS = QN_KIND(QN_I8) | QN_KIND(QN_I16) | QN_KIND(QN_I24),
};

#define SIGMF(packing)                                                                             \
    qn_sigmf_open, qn_sigmf_begin, MACHINE_KINDS, .opens_its_files = true, .has_metadata = true,   \
                                                  .variant = (packing)

static const qn_container containers[] = {
    {"raw", qn_raw_open, qn_raw_begin, .kinds = MACHINE_KINDS | QN_KIND(QN_I24)},
    {"wav", qn_audio_open, qn_wav_begin, WAV_KINDS, .is_audio = true},
    {"w64", qn_audio_open, qn_w64_begin, WAV_KINDS, .is_audio = true},
    {"flac", qn_audio_open, qn_flac_begin, FLAC_KINDS, .is_audio = true},
    {"sigmf", SIGMF(QN_TAR)},
    {"sigmf.gz", SIGMF(QN_TAR_GZIP)},
    {"sigmf.xz", SIGMF(QN_TAR_XZ)},
    {"sigmf.zip", SIGMF(QN_ZIP)},
    {"gr-meta", qn_gr_meta_open, .has_metadata = true},
    {"npy", qn_npy_open, qn_npy_begin, MACHINE_KINDS, .whole_numbers = true},
    {"mat", qn_mat_open, qn_mat_begin, MACHINE_KINDS, .whole_numbers = true},
    {"text", qn_text_open, qn_text_begin, FLOATS, .is_text = true, .variant = '\t'},
    {"csv", qn_text_open, qn_text_begin, FLOATS, .is_text = true, .variant = ','},
};

const qn_container *const qn_raw_container = containers;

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
    {"tar", "sigmf"},
    {"gz", "sigmf.gz"},
    {"tgz", "sigmf.gz"},
    {"xz", "sigmf.xz"},
    {"zip", "sigmf.zip"},
    {"file_meta", "gr-meta"},
    {"txt", "text"},
    {"tsv", "text"},
};

static bool find_by_name(const char *name, size_t length, qn_format *format)
{
    char lower[16] = "";
    for (size_t i = 0; i < length && length < sizeof lower; i++) {
        lower[i] = qn_lower(name[i]);
    }
    const char *meant = lower;
    for (size_t i = 0; i < QN_LENGTH(aliases); i++) {
        meant = strcmp(lower, aliases[i].alias) == 0 ? aliases[i].name : meant;
    }
    *format = (qn_format){.container = qn_raw_container};
    for (size_t i = 1; i < QN_LENGTH(containers); i++) {
        if (strcmp(meant, containers[i].name) == 0) {
            format->container = &containers[i];
            return true;
        }
    }
    return qn_sample_type_from_name(meant, &format->type);
}

/* Moves *end back over "_123", and gives that number; or gives -1. */
static double number_before(const char *name, const char **end)
{
    const char *start = *end;
    while (start > name && start[-1] >= '0' && start[-1] <= '9') {
        start--;
    }
    if (start == *end || start == name || start[-1] != '_') {
        return -1;
    }
    *end = start - 1;
    return (double)strtoull(start, NULL, 10);
}

/* gqrx_DATE_TIME_FREQUENCY_RATE_fc.raw */
static bool find_gqrx(const char *name, qn_format *format)
{
    if (!qn_ends_with(name, "_fc.raw")) {
        return false;
    }
    const char *end = name + strlen(name) - strlen("_fc.raw");
    *format = (qn_format){qn_raw_container, {.kind = QN_F32, .is_complex = true}, 0, 0};
    format->sample_rate = number_before(name, &end);
    format->frequency = number_before(name, &end);
    return format->frequency >= 0;
}

/* a.cf32.gz is no SigMF archive, as a.sigmf.gz and a.gz are. */
static bool wraps_another_format(const char *name)
{
    const char *end = strrchr(name, '.');
    const char *start = end;
    while (start > name && start[-1] != '.') {
        start--;
    }
    qn_format inner;
    return start > name && find_by_name(start, (size_t)(end - start), &inner) &&
           !qn_after_prefix(start, "sigmf.") && !qn_after_prefix(start, "tar.");
}

bool qn_find_format(const char *path, const char *name, qn_format *format)
{
    const char *typed = name ? name : qn_extension(path);
    qn_format gqrx;
    if (find_gqrx(qn_base_name(path), &gqrx) && (!name || qn_same_name(name, "cf32"))) {
        *format = gqrx;
        return true;
    }
    if (!find_by_name(typed, strlen(typed), format)) {
        return false;
    }
    const bool is_packed =
        format->container->opens_its_files && format->container->variant != QN_TAR;
    return name || !is_packed || !wraps_another_format(qn_base_name(path));
}

bool qn_is_foreign(const char *path)
{
    static const char *const extensions[] = {"7z",  "aif",  "aiff", "au",   "bz2",     "caf",
                                             "gz",  "h5",   "hdf5", "json", "lz4",     "m4a",
                                             "mp3", "npz",  "ogg",  "opus", "parquet", "tdms",
                                             "xls", "xlsx", "xz",   "zip",  "zst"};
    for (size_t i = 0; i < QN_LENGTH(extensions); i++) {
        if (qn_same_name(qn_extension(path), extensions[i])) {
            return true;
        }
    }
    return false;
}

void qn_set_unknown_format_error(const char *path, const char *name)
{
    char choices[240] = "cf32, f32, f64, ci16, ci8, cu8 or another sample type, or ";
    for (size_t i = 1; i < QN_LENGTH(containers); i++) {
        snprintf(choices + strlen(choices), sizeof choices - strlen(choices), "%s%s",
                 i == 1                          ? ""
                 : i + 1 < QN_LENGTH(containers) ? ", "
                                                 : " or ",
                 containers[i].name);
    }
    if (name) {
        qn_set_error("format must be %s, not '%.80s'", choices, name);
    } else if (qn_is_foreign(path)) {
        qn_set_error("'%s' is named as a format that is neither read nor written here; convert "
                     "or unpack it, or say with --format what it is: %s",
                     path, choices);
    } else {
        qn_set_error("the format of '%s' is not known from its name; give it with --format: %s",
                     path, choices);
    }
}

const char *qnoise_raw_sample_type(const char *path, const char *format)
{
    qn_format found;
    const bool is_raw = qn_find_format(path, format, &found) && found.container == qn_raw_container;
    return is_raw ? qn_sample_type_name(found.type) : NULL;
}
