#include "channel/options.h"

#include "cli/noise_options.h"
#include "cli/option_rules.h"
#include "files/options.h"

#include <qnoise/text.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

const option noise_level_options[] = {
    {"scale", 0, "S",
     "The additive noise's sigma; for a complex signal each of I and Q has S/sqrt(2). 0 is none."},
    {"snr", 0, "DB", "The additive noise's level as a signal-to-noise ratio."},
    {"signal-power", 0, "P",
     "The input's mean power, for --snr. By default it is measured in a file, and assumed to be 1 "
     "in a pipe."},
    {0},
};

const option path_options[] = {
    {"taps", 0, "LIST", "Multipath taps, such as 1,0.2j,0.1-0.05j. They are not normalised."},
    {"taps-file", 0, "FILE", "The taps, from a sample file of any format."},
    {"taps-format", 0, "F", "The taps file's format, if its extension does not tell."},
    {"taps-column", 0, "C", "The taps file's column, or two for the real and imaginary parts."},
    {"epsilon", 0, "E", "Timing offset, as input samples for each output sample. Default 1."},
    {"cfo", 0, "F", "Carrier offset in cycles a sample. Default 0."},
    {"phase", 0, "RAD", "Carrier phase in radians. Default 0."},
    {"shadow-db", 0, "DB", "The deviation of log-normal shadowing. Default 0."},
    {"shadow-length", 0, "L", "Samples between independent values of shadowing. Default 1000."},
    {0},
};

const option clip_options[] = {
    {"clip", 0, "A", "Limit the output's magnitude to A, keeping its phase."},
    {0},
};

static void read_values(arguments *given, qnoise_channel_config *config)
{
    read_shape(given, "", &config->kappa);
    read_real(given, "scale", &config->scale);
    read_real(given, "snr", &config->snr);
    read_snr_def(given, &config->snr_def);
    read_real(given, "signal-power", &config->signal_power);
    read_dependence(given, &config->iq, &config->rho, &config->burst);
    read_real(given, "epsilon", &config->epsilon);
    read_real(given, "cfo", &config->cfo);
    read_real(given, "phase", &config->phase);
    read_real(given, "shadow-db", &config->shadow_db);
    read_count(given, "shadow-length", &config->shadow_length);
    read_mult(given, &config->mult_kappa, &config->mult_scale, &config->mult_mean,
              &config->mult_hold, &config->mult_real);
    read_real(given, "clip", &config->clip);
    read_seed_and_stream(given, &config->seed, &config->stream);
}

static int check_combinations(const arguments *given)
{
    const option_rule rules[] = {
        {NAMES("scale"), NAMES("snr"), false},
        {NAMES("taps"), NAMES("taps-file"), false},
        {NAMES("kappa", "q", "nu", "iq", "rho", "burst"), NAMES("noise-file"), false},
        {NAMES("kappa", "q", "nu", "iq", "rho", "burst", "noise-file", "snr-def", "signal-power"),
         NAMES("snr", "scale"), true},
        {NAMES("noise-format", "noise-column"), NAMES("noise-file"), true},
        {NAMES("taps-format", "taps-column"), NAMES("taps-file"), true},
        {NAMES("mult-kappa", "mult-q", "mult-nu"), NAMES("mult-scale"), true},
        {NAMES("shadow-length"), NAMES("shadow-db"), true},
    };
    if (check_option_rules(given, rules, sizeof rules / sizeof rules[0])) {
        return EXIT_BAD_USAGE;
    }
    if (!first_given(given, NAMES("scale", "snr", "taps", "taps-file", "epsilon", "cfo", "phase",
                                  "shadow-db", "mult-scale", "mult-mean", "clip"))) {
        say(given, "give the noise level with --snr or --scale; --scale 0 adds none");
        return EXIT_BAD_USAGE;
    }
    return 0;
}

static int load_taps(const arguments *given, const char *path, channel_parameters *parameters)
{
    qnoise_reader *reader = NULL;
    double *values = NULL;
    size_t count = 0;
    qnoise_status status = open_samples(given, path, "taps-", &reader);
    const bool is_complex = status == QNOISE_OK && qnoise_reader_info(reader)->is_complex;
    if (status == QNOISE_OK) {
        status = qnoise_reader_load_f64(reader, QNOISE_MAX_TAPS, &values, &count);
    }
    qnoise_reader_close(reader);
    if (status != QNOISE_OK) {
        return exit_status(given, status);
    }
    const size_t parts = is_complex ? 2 : 1;
    parameters->taps = count > 0 ? calloc(count, sizeof *parameters->taps) : NULL;
    for (size_t i = 0; parameters->taps && i < count; i++) {
        memcpy(&parameters->taps[i], values + i * parts, parts * sizeof *values);
    }
    qnoise_free(values);
    if (!parameters->taps) {
        say(given, "%s: %s", path, count > 0 ? "out of memory" : "there are no taps in it");
        return EXIT_RUN_FAILED;
    }
    parameters->config.tap_count = count;
    return 0;
}

static int read_taps(const arguments *given, channel_parameters *parameters)
{
    const char *list = option_text(given, "taps");
    const char *path = option_text(given, "taps-file");
    int status = 0;
    if (path) {
        status = load_taps(given, path, parameters);
    } else if (list) {
        status = exit_status(given, qnoise_parse_complex_list("taps", list, &parameters->taps,
                                                              &parameters->config.tap_count));
    }
    parameters->config.taps = parameters->taps;
    return status;
}

/* So that a bad value is refused before any file is read. */
static int try_config(const arguments *given, const qnoise_channel_config *config)
{
    qnoise_channel *channel = NULL;
    const qnoise_status status = qnoise_channel_create(config, &channel);
    qnoise_channel_destroy(channel);
    return exit_status(given, status);
}

/* It is legal, but a whole number of hertz would do nothing at all. */
static void warn_of_hertz(const arguments *given, double cfo)
{
    if (fabs(cfo) > 0.5) {
        say(given, "--cfo is in cycles a sample, so %s acts as %s; divide hertz by the sample rate",
            option_text(given, "cfo"), qnoise_format_rounded(cfo - round(cfo), 6).text);
    }
}

int read_channel_options(arguments *given, channel_parameters *parameters)
{
    *parameters = (channel_parameters){.config = qnoise_channel_defaults()};
    read_values(given, &parameters->config);
    int status = given->failed ? EXIT_BAD_USAGE : try_config(given, &parameters->config);
    status = status ? status : check_combinations(given);
    status = status ? status : read_taps(given, parameters);
    status = status ? status : load_noise_file(given, &parameters->recording);
    parameters->config.recording = parameters->recording;
    if (!status) {
        warn_of_hertz(given, parameters->config.cfo);
    }
    return status;
}

void release_channel_parameters(channel_parameters *parameters)
{
    qnoise_free(parameters->taps);
    qnoise_recording_destroy(parameters->recording);
}

qnoise_status record_channel_options(const arguments *given, const qnoise_channel_config *config,
                                     qnoise_writer *writer)
{
    parameter_record record = {writer, QNOISE_OK};
    if (option_text(given, "snr")) {
        record_real(&record, "snr", config->snr);
        record_text(&record, "snr-def", qnoise_snr_def_name(config->snr_def));
        record_real(&record, "signal-power", config->signal_power);
    } else {
        record_real(&record, "scale", config->scale);
    }
    if (!config->recording) {
        record_real(&record, "kappa", config->kappa);
    }
    if (config->tap_count > 0) {
        record_list(&record, "taps", (const double *)config->taps, config->tap_count, true);
    }
    record_count(&record, "seed", config->seed);
    record_count(&record, "stream", config->stream);
    record_typed(&record, given,
                 NAMES("iq", "rho", "burst", "noise-file", "noise-format", "noise-column",
                       "epsilon", "cfo", "phase", "shadow-db", "shadow-length", "mult-scale",
                       "mult-kappa", "mult-q", "mult-nu", "mult-mean", "mult-hold", "mult-real",
                       "clip", "format", "column", "sample-type"));
    return record.status;
}
