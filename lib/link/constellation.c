#include "link/constellation.h"

#include "base/error.h"
#include "base/names.h"

#include <qnoise/samples.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char LISTED[] = "points:";

/* Points that are nearer than this, at a mean energy of 1, cannot be told apart in floats. */
static const double LEAST_GAP = 1e-5;

typedef struct {
    qnoise_cf64 points[QNOISE_MAX_POINTS + 1]; /* one more shows that there are too many */
    size_t count;
} given_points;

bool qn_is_own_constellation(const char *given)
{
    return qn_after_prefix(given, LISTED) || strpbrk(given, "./");
}

static qnoise_status read_list(const char *text, given_points *given)
{
    char *items = strdup(text);
    qnoise_status status = items ? QNOISE_OK : QN_OUT_OF_MEMORY();
    char *rest = NULL;
    for (char *item = items ? strtok_r(items, " ", &rest) : NULL;
         item && status == QNOISE_OK && given->count <= QNOISE_MAX_POINTS;
         item = strtok_r(NULL, " ", &rest)) {
        status =
            qnoise_parse_complex("a constellation's point", item, &given->points[given->count++]);
    }
    free(items);
    return status;
}

/* Two columns are I and Q. */
static qnoise_status take_samples(qnoise_reader *reader, given_points *given)
{
    const qnoise_sample_info *info = qnoise_reader_info(reader);
    const size_t width = info->columns * (info->is_complex ? 2 : 1);
    if (width > 2) {
        return QN_REFUSE("%s has %zu columns, but a constellation has a row for each point: one "
                         "number, or I and Q",
                         info->name, info->columns);
    }
    double *values = NULL;
    QN_TRY(qnoise_reader_load_first_f64(reader, QNOISE_MAX_POINTS + 1, &values, &given->count));
    for (size_t i = 0; i < given->count; i++) {
        given->points[i] = values[width * i] + I * (width == 2 ? values[2 * i + 1] : 0);
    }
    free(values);
    return QNOISE_OK;
}

/* Its header may name I and Q, in either order or beside an index. */
static bool opens_as_complex(const char *path, qnoise_reader **reader)
{
    if (qnoise_reader_open(path, NULL, NULL, reader) != QNOISE_OK) {
        return false;
    }
    const bool is_complex = qnoise_reader_info(*reader)->is_complex;
    if (!is_complex) {
        qnoise_reader_close(*reader);
    }
    return is_complex;
}

static qnoise_status read_file(const char *path, given_points *given)
{
    struct stat facts;
    if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode) && !S_ISDIR(facts.st_mode)) {
        return QN_REFUSE("%s is a pipe or a device, but a constellation's file is read twice; save "
                         "it first, or list the points as in 'points:1 -1'",
                         path);
    }
    qnoise_reader *reader = NULL;
    if (!opens_as_complex(path, &reader)) {
        QN_TRY(qnoise_reader_open(path, NULL, "all", &reader));
    }
    const qnoise_status status = take_samples(reader, given);
    qnoise_reader_close(reader);
    return status;
}

static qnoise_status level(const given_points *given, qnoise_cf32 *points)
{
    const double *parts = (const double *)given->points;
    double largest = 0;
    for (size_t i = 0; i < 2 * given->count; i++) {
        QN_TRY(qn_check_finite("a constellation's point", parts[i]));
        largest = fmax(largest, fabs(parts[i]));
    }
    if (largest == 0) {
        return QN_REFUSE("a constellation's points cannot all be 0");
    }
    double energy = 0;
    for (size_t i = 0; i < 2 * given->count; i++) {
        energy += (parts[i] / largest) * (parts[i] / largest) / (double)given->count;
    }
    for (size_t i = 0; i < given->count; i++) {
        points[i] = (qnoise_cf32)(given->points[i] / largest / sqrt(energy));
        for (size_t other = 0; other < i; other++) {
            if (cabsf(points[i] - points[other]) < LEAST_GAP) {
                return QN_REFUSE("points %zu and %zu of the constellation are the same", other, i);
            }
        }
    }
    return QNOISE_OK;
}

static void name_after_file(const char *path, char name[QNOISE_MAX_LINK_NAME + 1])
{
    const char *slash = strrchr(path, '/');
    snprintf(name, QNOISE_MAX_LINK_NAME + 1, "%.56s", slash ? slash + 1 : path);
    for (char *at = name; *at; at++) {
        const char letter = qn_lower(*at);
        if (!(letter >= 'a' && letter <= 'z') &&
            !strchr(at == name ? "0123456789" : "0123456789.-", letter)) {
            *at = '_';
        }
    }
}

qnoise_status qn_read_constellation(const char *given, qnoise_cf32 points[QNOISE_MAX_POINTS],
                                    size_t *count, char name[QNOISE_MAX_LINK_NAME + 1])
{
    const char *list = qn_after_prefix(given, LISTED);
    given_points found = {.count = 0};
    QN_TRY(list ? read_list(list, &found) : read_file(given, &found));
    *count = found.count;
    if (*count < 2 || *count > QNOISE_MAX_POINTS || (*count & (*count - 1)) != 0) {
        return QN_REFUSE("a constellation must have 2, 4, 8, ... or %d points, but %s has %zu%s",
                         QNOISE_MAX_POINTS, list ? "this one" : given, *count,
                         *count > QNOISE_MAX_POINTS ? " or more" : "");
    }
    if (list) {
        snprintf(name, QNOISE_MAX_LINK_NAME + 1, "points%zu", *count);
    } else {
        name_after_file(given, name);
    }
    return level(&found, points);
}
