#include "sweep/plan/parameters.h"

#include "base/error.h"
#include "channel/replay.h"

#include <qnoise/info.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const uint64_t FNV_START = UINT64_C(0xcbf29ce484222325);

/* FNV-1a. It tells honest mistakes apart, and is no defence against forgery. */
static uint64_t digest(uint64_t hash, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)data)[i]) * UINT64_C(0x100000001b3);
    }
    return hash;
}

/* Takes over `text`, which is NULL if it could not be made. */
static void add(qn_parameters *to, const char *name, qn_parameter_kind kind, const char *text)
{
    to->list[to->count++] = (qn_ber_parameter){name, text, kind, true};
    to->out_of_memory |= !text;
}

static void add_text(qn_parameters *to, const char *name, const char *text)
{
    add(to, name, QN_PARAMETER_TEXT, strdup(text));
}

static void add_real(qn_parameters *to, const char *name, double value)
{
    add(to, name, QN_PARAMETER_REAL, strdup(QN_REAL(value)));
}

static void add_count(qn_parameters *to, const char *name, uint64_t value)
{
    qnoise_number_text number;
    snprintf(number.text, sizeof number.text, "%" PRIu64, value);
    add(to, name, QN_PARAMETER_COUNT, strdup(number.text));
}

enum { LONGEST_ITEM = QNOISE_MAX_LINK_NAME + 1 }; /* with its blank */

/* Returns the new length. */
static size_t append(char *text, size_t length, const char *item)
{
    return length +
           (size_t)snprintf(text + length, LONGEST_ITEM + 1, "%s%s", length ? " " : "", item);
}

static void add_names(qn_parameters *to, const char *name, const qn_names *list)
{
    char *text = calloc(list->count + 1, LONGEST_ITEM);
    for (size_t i = 0, length = 0; text && i < list->count; i++) {
        length = append(text, length, list->names[i]);
    }
    add(to, name, QN_PARAMETER_NAMES, text);
}

static void add_reals(qn_parameters *to, const char *name, const double *values, size_t count)
{
    char *text = calloc(count + 1, LONGEST_ITEM);
    for (size_t i = 0, length = 0; text && i < count; i++) {
        length = append(text, length, QN_REAL(values[i]));
    }
    add(to, name, QN_PARAMETER_REALS, text);
}

static void add_recording(qn_parameters *to, const qnoise_ber_config *config)
{
    const qnoise_recording *recording = config->recording;
    qnoise_number_text hex;
    snprintf(hex.text, sizeof hex.text, "fnv-%016" PRIx64,
             digest(FNV_START, recording->values,
                    recording->length * recording->width * sizeof *recording->values));
    add_text(to, "noise_file", config->recording_name);
    to->list[to->count - 1].decides_counts = false; /* a file may move; its digest stays */
    add_count(to, "noise_samples", recording->length);
    add_text(to, "noise_digest", hex.text);
}

static void add_built_in_link(qn_parameters *to, const qn_settings *settings)
{
    const qnoise_ber_config *config = &settings->config;
    add_names(to, "code", &settings->codes);
    add_names(to, "receiver", &settings->receivers);
    add_text(to, "interleaver", config->interleaver);
    add_count(to, "sps", config->sps);
    add_real(to, "rolloff", config->rolloff);
    add_real(to, "threshold", config->threshold);
    if (!isnan(config->receiver_kappa)) {
        add_real(to, "receiver_kappa", config->receiver_kappa);
    }
    add_text(to, "csi", config->csi);
    if (config->recording) {
        add_recording(to, config);
    } else {
        add_text(to, "iq", qnoise_iq_name(config->iq));
        add_real(to, "rho", config->rho);
        add_count(to, "burst", config->burst);
    }
    add_real(to, "mult_kappa", config->mult_kappa);
    add_real(to, "mult_scale", config->mult_scale);
    add_real(to, "mult_mean", config->mult_mean);
    add_count(to, "mult_hold", config->mult_hold);
    add_count(to, "mult_real", config->mult_real);
}

qnoise_status qn_parameters_init(qn_parameters *parameters, const qn_settings *settings)
{
    const qnoise_ber_config *config = &settings->config;
    add_names(parameters, "mod", &settings->mods);
    if (config->link) {
        add_text(parameters, "link", "own");
        add_real(parameters, "bits_per_symbol", config->bits_per_symbol);
    } else {
        add_built_in_link(parameters, settings);
    }
    add_reals(parameters, "kappa", config->kappa, config->kappa_count);
    add_reals(parameters, "ebn0", config->ebn0, config->ebn0_count);
    add_text(parameters, "snr_def", qnoise_snr_def_name(config->snr_def));
    add_count(parameters, "frame_bits", config->frame_bits);
    add_count(parameters, "seed", config->seed);
    add_text(parameters, "method", config->method);
    add_count(parameters, "errors", config->errors);
    add_count(parameters, "max_bits", config->max_bits);
    add_real(parameters, "max_seconds", config->max_seconds);
    add_real(parameters, "ber_floor", config->ber_floor);
    if (parameters->out_of_memory) {
        return QN_OUT_OF_MEMORY();
    }
    parameters->fingerprint = digest(FNV_START, qnoise_version(), strlen(qnoise_version()));
    for (size_t i = 0; i < parameters->count; i++) {
        const char *text = parameters->list[i].decides_counts ? parameters->list[i].text : "";
        parameters->fingerprint = digest(parameters->fingerprint, text, strlen(text) + 1);
    }
    return QNOISE_OK;
}

void qn_parameters_free(qn_parameters *parameters)
{
    for (size_t i = 0; i < parameters->count; i++) {
        free((void *)parameters->list[i].text);
    }
}
