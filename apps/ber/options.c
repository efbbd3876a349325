#include "ber/options.h"

#include "cli/option_rules.h"
#include "cli/table_options.h"
#include "files/options.h"

static const option common_options[] = {
    {"output", 'o', "FILE",
     "Save the points as they finish: as JSON if the name ends in .json, and otherwise as CSV."},
    {"list", 0, NULL, "Show the modulations, codes and receivers, and do nothing else."},
    {0},
};

static const option running_options[] = {
    {"threads", 0, "N", "Default every core. The counts are the same with any number."},
    {"resume", 0, NULL, "Carry on from the output file and its checkpoint, if they exist."},
    {"force", 0, NULL, "Replace the output file."},
    {"table", 0, NULL, "Print a table, even if standard output is not a terminal."},
    {"progress", 0, NULL,
     "Print a line of progress every 10 seconds where standard error is not a terminal."},
    {0},
};

const option *const ber_option_groups[] = {common_options,   HEADING("Running"), running_options,
                                           HEADING("Noise"), noise_file_options, NULL};

static int check_combinations(const arguments *given)
{
    const option_rule rules[] = {
        {NAMES("noise-format", "noise-column"), NAMES("noise-file"), true},
        {NAMES("resume"), NAMES("force"), false},
        {NAMES("resume", "force"), NAMES("output"), true},
    };
    const int status = check_table_rules(given);
    return status ? status : check_option_rules(given, rules, sizeof rules / sizeof rules[0]);
}

static int create_sweep(const arguments *given, const qnoise_settings *settings,
                        requested_sweep *request)
{
    qnoise_ber_config config = *(const qnoise_ber_config *)qnoise_settings_config(settings);
    if (config.ebn0_count == 0) {
        say(given, "give the points with --ebn0, such as --ebn0 0:2:20");
        return EXIT_BAD_USAGE;
    }
    int status = check_combinations(given);
    status = status ? status : load_noise_file(given, &request->recording);
    config.recording = request->recording;
    config.recording_name = option_text(given, "noise-file");
    return status ? status : exit_status(given, qnoise_ber_create(&config, &request->sweep));
}

int read_sweep(arguments *given, requested_sweep *request)
{
    *request = (requested_sweep){0};
    if (read_count(given, "threads", &request->threads) && request->threads > QNOISE_MAX_THREADS) {
        say(given, "threads must be from 0 to %d, not %s", QNOISE_MAX_THREADS,
            option_text(given, "threads"));
        given->failed = true;
    }
    qnoise_settings *settings = NULL;
    int status = given->failed ? EXIT_BAD_USAGE : read_settings(given, &settings);
    status = status ? status : create_sweep(given, settings, request);
    qnoise_settings_destroy(settings);
    return status;
}

void release_sweep(requested_sweep *request)
{
    qnoise_ber_destroy(request->sweep);
    qnoise_recording_destroy(request->recording);
}
