#include "sweep/plan/settings.h"

#include "base/error.h"
#include "base/versioned.h"
#include "channel/replay.h"
#include "dist/shape.h"
#include "link/medium.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_ERRORS = 1000, DEFAULT_RARE_ERRORS = 50000 };

static const qnoise_ber_config defaults = {
    .struct_size = sizeof defaults,
    .mod = "bpsk",
    .code = "none",
    .frame_bits = 1024,
    .interleaver = "none",
    .sps = 1,
    .rolloff = 0.35,
    .receiver_kappa = NAN,
    .csi = "perfect",
    .burst = 1,
    .mult_mean = 1,
    .mult_hold = 1,
    .method = "mc",
    .errors = QNOISE_BER_DEFAULT_ERRORS,
    .max_bits = 100000000,
    .bits_per_symbol = 1,
};

void qnoise_ber_config_init(qnoise_ber_config *config, size_t struct_size)
{
    qn_versioned_export(config, struct_size, &defaults, sizeof defaults);
}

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

static qnoise_status copy_values(const char *name, const double *values, size_t *kept,
                                 double **copy)
{
    const size_t count = *kept;
    if (count == 0 || !values) {
        return QN_REFUSE("%s needs at least one value", name);
    }
    *copy = calloc(count, sizeof **copy);
    if (!*copy) {
        return QN_OUT_OF_MEMORY();
    }
    *kept = 0;
    for (size_t i = 0; i < count; i++) {
        size_t place = 0;
        while (place < *kept && !qn_same_value((*copy)[place], values[i])) {
            place++;
        }
        if (place == *kept) {
            (*copy)[(*kept)++] = values[i] == 0 ? 0 : values[i]; /* -0 is the same point as 0 */
        }
    }
    return QNOISE_OK;
}

static qnoise_status copy_lists(qn_settings *settings)
{
    qnoise_ber_config *config = &settings->config;
    QN_TRY(split_names(config->mod, &settings->mods));
    QN_TRY(split_names(config->code, &settings->codes));
    const bool coded = settings->codes.count > 1 || strcmp(settings->codes.names[0], "none") != 0;
    const char *usual_receiver = coded ? "exact" : "hard";
    QN_TRY(split_names(config->receiver ? config->receiver : usual_receiver, &settings->receivers));
    const double usual_kappa = config->recording ? qnoise_recording_kappa(config->recording) : 0;
    const double *kappas = config->kappa_count ? config->kappa : &usual_kappa;
    config->kappa_count += config->kappa_count == 0;
    const double points = (double)settings->mods.count * (double)settings->codes.count *
                          (double)settings->receivers.count * (double)config->kappa_count *
                          (double)config->ebn0_count;
    if (points > QNOISE_MAX_SWEEP_POINTS) {
        return QN_REFUSE("a sweep may have at most %d points, not %s", QNOISE_MAX_SWEEP_POINTS,
                         QN_REAL(points));
    }
    QN_TRY(copy_values("ebn0", config->ebn0, &config->ebn0_count, &settings->ebn0s));
    QN_TRY(copy_values("kappa", kappas, &config->kappa_count, &settings->kappas));
    settings->recording_name = strdup(config->recording_name ? config->recording_name : "");
    config->mod = config->code = config->receiver = NULL;
    config->kappa = settings->kappas;
    config->ebn0 = settings->ebn0s;
    config->recording_name = settings->recording_name;
    return settings->recording_name ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

/* Points *text at the choice itself, which outlives the caller's copy. */
static qnoise_status choose_of_two(const char *name, const char **text, const char *off,
                                   const char *on, bool *is_on)
{
    const char *const choices[] = {off, on};
    size_t index = 0;
    QN_TRY(qn_choose(name, *text, choices, 2, &index));
    *text = choices[index];
    *is_on = index == 1;
    return QNOISE_OK;
}

/* The channel checks the rest of the noise's parameters. */
static qnoise_status check_ranges(const qnoise_ber_config *config)
{
    QN_TRY(qn_check_count("frame_bits", config->frame_bits, 1, QNOISE_MAX_FRAME_BITS));
    QN_TRY(qn_check_count("sps", config->sps, 1, QNOISE_MAX_SPS));
    QN_TRY(qn_check_range("rolloff", config->rolloff, 0.1, 1));
    QN_TRY(qn_check_not_negative("threshold", config->threshold));
    if (!isnan(config->receiver_kappa)) {
        QN_TRY(qn_check_kappa("receiver_kappa", config->receiver_kappa));
    }
    QN_TRY(qn_check_count("burst", config->burst, 1, QNOISE_MAX_SWEEP_BURST));
    QN_TRY(qn_check_count("mult_hold", config->mult_hold, 1, QNOISE_MAX_SWEEP_BURST));
    QN_TRY(qn_check_count("errors", config->errors, 0, QNOISE_MAX_SWEEP_BITS));
    QN_TRY(qn_check_count("max_bits", config->max_bits, 1, QNOISE_MAX_SWEEP_BITS));
    QN_TRY(qn_check_not_negative("max_seconds", config->max_seconds));
    QN_TRY(qn_check_range("ber_floor", config->ber_floor, 0, 1));
    return qn_check_positive("bits_per_symbol", config->bits_per_symbol);
}

/* The first setting of the generated noise's dependence that is not at its default. */
static const char *dependence_setting(const qnoise_ber_config *config)
{
    return config->iq != defaults.iq         ? "iq"
           : config->rho != defaults.rho     ? "rho"
           : config->burst != defaults.burst ? "burst"
                                             : NULL;
}

static const char *built_in_setting(const qn_settings *settings)
{
    const qnoise_ber_config *config = &settings->config;
    return !config->code || strcmp(config->code, defaults.code) != 0 ? "code"
           : config->receiver                                        ? "receiver"
           : settings->interleaved                                   ? "interleaver"
           : config->sps != defaults.sps                             ? "sps"
           : config->threshold != defaults.threshold                 ? "threshold"
           : !isnan(config->receiver_kappa)                          ? "receiver_kappa"
           : !settings->gain_known                                   ? "csi"
           : qn_has_gain(config)                                     ? "multiplicative noise"
           : config->recording                                       ? "a noise recording"
           : settings->rare                                          ? "method"
                                                                     : dependence_setting(config);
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

static qnoise_status check_combination(const qn_settings *settings)
{
    const qnoise_ber_config *config = &settings->config;
    if (config->link) {
        const char *extra = built_in_setting(settings);
        return extra ? QN_REFUSE("%s does not apply to your own link; set it in the link", extra)
                     : check_link_name(config->mod);
    }
    if (config->bits_per_symbol != defaults.bits_per_symbol) {
        return QN_REFUSE("bits_per_symbol applies only to your own link");
    }
    const char *extra = config->kappa_count ? "kappa" : dependence_setting(config);
    if (config->recording && extra) {
        return QN_REFUSE("%s does not apply to replayed noise, which has its own law", extra);
    }
    return QNOISE_OK;
}

qnoise_status qn_settings_init(qn_settings *settings, const qnoise_ber_config *config)
{
    qnoise_ber_config *ours = &settings->config;
    *ours = defaults;
    QN_TRY(qn_versioned_import(ours, sizeof *ours, config, "qnoise_ber_defaults"));
    qn_recording_hold(ours->recording);
    QN_TRY(choose_of_two("method", &ours->method, "mc", "rare", &settings->rare));
    QN_TRY(choose_of_two("csi", &ours->csi, "none", "perfect", &settings->gain_known));
    QN_TRY(
        choose_of_two("interleaver", &ours->interleaver, "none", "random", &settings->interleaved));
    if (ours->errors == QNOISE_BER_DEFAULT_ERRORS) {
        ours->errors = settings->rare ? DEFAULT_RARE_ERRORS : DEFAULT_ERRORS;
    }
    QN_TRY(check_ranges(ours));
    QN_TRY(check_combination(settings));
    return copy_lists(settings);
}

void qn_settings_free(qn_settings *settings)
{
    qn_names *const lists[] = {&settings->mods, &settings->codes, &settings->receivers};
    for (size_t i = 0; i < QN_LENGTH(lists); i++) {
        free(lists[i]->text);
        free((void *)lists[i]->names);
    }
    free(settings->kappas);
    free(settings->ebn0s);
    free(settings->recording_name);
    qn_recording_release(settings->config.recording);
}
