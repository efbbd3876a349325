/* What the reader and the writer of SigMF recordings share. */
#ifndef QN_SAMPLES_SIGMF_SIGMF_H
#define QN_SAMPLES_SIGMF_SIGMF_H

#include <qnoise/status.h>

#include <jansson.h>

#include <limits.h>

typedef struct {
    char meta[PATH_MAX];
    char data[PATH_MAX];
} qn_sigmf_paths;

/* `path` is either file of a recording, or their common base name. */
qnoise_status qn_sigmf_find_paths(const char *path, qn_sigmf_paths *paths);

/* Whether `path` is named as a recording packed in one plain tar file. */
bool qn_sigmf_is_archive(const char *path);

/* An index or a size below 2^64, which some writers spell 1000.0. */
bool qn_sigmf_is_index(const json_t *value);

/* A number, or one in quotes; otherwise NaN. */
double qn_sigmf_real(const json_t *value);

/* Jansson's setters take a failed allocation (NULL) as their value, and fail in turn. */
qnoise_status qn_sigmf_set(json_t *object, const char *key, json_t *value);

/* An entry of core:extensions. */
json_t *qn_sigmf_extension(const char *name, const char *version, bool optional);

/* The index under `key`, or 0 if there is none. */
uint64_t qn_sigmf_index(const json_t *object, const char *key);

/* The index that captures and annotations give to the dataset's first sample. */
uint64_t qn_sigmf_first_index(const json_t *metadata);

#endif
