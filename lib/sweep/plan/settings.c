#include "sweep/plan/settings.h"

#include "base/config.h"
#include "base/error.h"
#include "base/parameter.h"
#include "channel/replay.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_ERRORS = 1000, DEFAULT_RARE_ERRORS = 50000 };

static const char FOR_AN_OWN_LINK[] =
    "mod bits_per_symbol kappa ebn0 snr_def frame_bits seed errors frame_errors "
    "max_bits max_seconds ber_floor";

bool qn_same_value(double a, double b)
{
    return isfinite(a) && fabs(a - b) <= 1e-12 * fabs(a);
}

/* A name or a value that a list repeats is kept once, where it first stands. */
static qnoise_status split_names(const char *text, qn_names *list)
{
    text = text ? text : "";
    size_t count = 1;
    for (const char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ',')) {
        count++;
    }
    if (count > QNOISE_MAX_SWEEP_POINTS) {
        return QN_REFUSE("a list may have at most %d names, not %zu", QNOISE_MAX_SWEEP_POINTS,
                         count);
    }
    *list = (qn_names){.text = strdup(text)};
    list->names = calloc(count, sizeof *list->names);
    if (!list->text || !list->names) {
        return QN_OUT_OF_MEMORY();
    }
    for (char *name = list->text; count > 0; count--) {
        name += strspn(name, " ");
        size_t length = strcspn(name, ",");
        char *next = name + length + 1;
        while (length > 0 && name[length - 1] == ' ') {
            length--;
        }
        name[length] = '\0';
        size_t place = 0;
        while (place < list->count && strcmp(list->names[place], name) != 0) {
            place++;
        }
        list->names[place] = name;
        list->count += place == list->count;
        name = next;
    }
    return QNOISE_OK;
}

static void drop_repeats(const qnoise_parameter *row, qnoise_ber_config *config, double *values)
{
    size_t kept = 0;
    for (size_t i = 0; i < qn_get_partner(row, config); i++) {
        size_t place = 0;
        while (place < kept && !qn_same_value(values[place], values[i])) {
            place++;
        }
        if (place == kept) {
            values[kept++] = values[i] == 0 ? 0 : values[i]; /* -0 is the same point as 0 */
        }
    }
    qn_set_partner(row, config, kept);
}

static qnoise_status copy_row(const qnoise_parameter *row, qnoise_ber_config *config, void **copy)
{
    const void *given = row->type >= QNOISE_TYPE_TEXT ? qn_get_pointer(row, config) : NULL;
    if (!given || qn_is_inline(row) || row->type == QNOISE_TYPE_OBJECT) {
        return QNOISE_OK;
    }
    const size_t item = row->type == QNOISE_TYPE_COMPLEXES ? sizeof(qnoise_cf64) : sizeof(double);
    const size_t size =
        row->type == QNOISE_TYPE_TEXT ? strlen(given) + 1 : qn_get_partner(row, config) * item;
    *copy = malloc(size + 1);
    if (!*copy) {
        return QN_OUT_OF_MEMORY();
    }
    qn_set_pointer(row, config, memcpy(*copy, given, size));
    if (qn_lists_name("kappa ebn0", row->name)) {
        drop_repeats(row, config, *copy);
    }
    return QNOISE_OK;
}

static qnoise_status copy_lists(qn_settings *settings, const qnoise_table *table)
{
    qnoise_ber_config *config = &settings->config;
    QN_TRY(split_names(config->mod, &settings->mods));
    QN_TRY(split_names(config->code, &settings->codes));
    const bool coded = settings->codes.count > 1 || strcmp(settings->codes.names[0], "none") != 0;
    const char *usual_receiver = coded ? "exact" : "hard";
    QN_TRY(split_names(config->receiver ? config->receiver : usual_receiver, &settings->receivers));
    if (config->kappa_count == 0) {
        settings->usual_kappa = config->recording ? qnoise_recording_kappa(config->recording) : 0;
        config->kappa = &settings->usual_kappa;
        config->kappa_count = 1;
    }
    const double points = (double)settings->mods.count * (double)settings->codes.count *
                          (double)settings->receivers.count * (double)config->kappa_count *
                          (double)config->ebn0_count;
    if (points == 0) {
        return QN_REFUSE("ebn0 needs at least one value");
    }
    if (points > QNOISE_MAX_SWEEP_POINTS) {
        return QN_REFUSE("a sweep may have at most %d points, not %s", QNOISE_MAX_SWEEP_POINTS,
                         QN_REAL(points));
    }
    settings->copies = calloc(table->count + 1, sizeof *settings->copies);
    settings->recording_name = strdup(config->recording_name ? config->recording_name : "");
    config->recording_name = settings->recording_name;
    if (!settings->copies || !settings->recording_name) {
        return QN_OUT_OF_MEMORY();
    }
    for (size_t i = 0; i < table->count; i++) {
        QN_TRY(copy_row(&table->rows[i], config, &settings->copies[i]));
    }
    return QNOISE_OK;
}

/* The name goes into CSV cells and plot legends, where nothing in it should need escaping. */
static qnoise_status check_link_name(const char *name)
{
    const char *allowed = "_.+-abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    const size_t length = name ? strlen(name) : 0;
    if (length == 0 || length > QNOISE_MAX_LINK_NAME || strspn(name, allowed) < length ||
        strchr("+-", name[0])) {
        return QN_REFUSE("a link's name must be 1 to %d letters, digits or '_.+-', not starting "
                         "with a sign, not '%.80s'",
                         QNOISE_MAX_LINK_NAME, name ? name : "");
    }
    return QNOISE_OK;
}

bool qn_row_applies(const qnoise_parameter *row, const qnoise_ber_config *config)
{
    return config->link ? qn_lists_name(FOR_AN_OWN_LINK, row->name)
                        : row->offset != offsetof(qnoise_ber_config, bits_per_symbol) &&
                              !(config->recording && qn_lists_name(row->excludes, "recording"));
}

static qnoise_status check_applies(const qnoise_parameter *row, const qnoise_ber_config *config)
{
    /* A row that needs another has no effect alone, and that one is refused. */
    if (qnoise_parameter_is_default(row, config) || qn_row_applies(row, config) || row->needs) {
        return QNOISE_OK;
    }
    return QN_REFUSE("%s %s", row->name,
                     config->link    ? "does not apply to your own link; set it in the link"
                     : row->excludes ? "does not apply to replayed noise, which has its own law"
                                     : "applies only to your own link");
}

qnoise_status qn_settings_init(qn_settings *settings, const qnoise_ber_config *config)
{
    const qnoise_table *table = qnoise_ber_table();
    qnoise_ber_config *ours = &settings->config;
    const qnoise_status status = qn_config_import(table, ours, config);
    qn_recording_hold(ours->recording);
    QN_TRY(status);
    for (size_t i = 0; i < table->count; i++) {
        QN_TRY(check_applies(&table->rows[i], ours));
    }
    QN_TRY(ours->link ? check_link_name(ours->mod) : QNOISE_OK);
    if (ours->errors == QNOISE_BER_DEFAULT_ERRORS) {
        ours->errors = ours->frame_errors > 0              ? 0
                       : strcmp(ours->method, "rare") == 0 ? DEFAULT_RARE_ERRORS
                                                           : DEFAULT_ERRORS;
    }
    return copy_lists(settings, table);
}

void qn_settings_free(qn_settings *settings)
{
    qn_names *const lists[] = {&settings->mods, &settings->codes, &settings->receivers};
    for (size_t i = 0; i < QN_LENGTH(lists); i++) {
        free(lists[i]->text);
        free((void *)lists[i]->names);
    }
    for (size_t i = 0; settings->copies && i < qnoise_ber_table()->count; i++) {
        free(settings->copies[i]);
    }
    free((void *)settings->copies);
    free(settings->recording_name);
    qn_recording_release(settings->config.recording);
}
