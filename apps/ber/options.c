#include "ber/options.h"

#include "cli/noise_options.h"
#include "cli/option_rules.h"
#include "files/options.h"

#include <qnoise/text.h>

static const option swept_options[] = {
    {"ebn0", 0, "LIST", "Eb/N0 in dB for each information bit, such as 0:2:20 or 3,6.5."},
    {"mod", 0, "LIST", "Modulations, by liquid-dsp's names. Default bpsk."},
    {"code", 0, "LIST", "Error-correcting codes. Default none."},
    {"receiver", 0, "LIST",
     "hard, gaussian, clip, blank or exact. Default exact with a code, and hard without."},
    {"kappa", 0, "LIST",
     "Shapes, from -1 (uniform) through 0 (Gaussian, the default) and 1 (Cauchy) to 1e6."},
    {"q", 0, "LIST", "The shapes as the q of a one-dimensional q-Gaussian, below 3."},
    {"nu", 0, "LIST", "The shapes as Student's degrees of freedom, 1/kappa."},
    {"list", 0, NULL, "Show the modulations, codes and receivers, and do nothing else."},
    {0},
};

static const option link_options[] = {
    {"frame-bits", 0, "N",
     "Information bits in a frame, rounded up to whole symbols or blocks. Default 1024."},
    {"interleaver", 0, "NAME", "none (the default), or random within each coded frame."},
    {"sps", 0, "N", "Samples a symbol. Above 1 (the default), pulses are root-raised-cosine."},
    {"rolloff", 0, "B", "The pulses' excess bandwidth, 0.1 to 1. Default 0.35."},
    {"threshold", 0, "A",
     "Where clip and blank act, in RMS signal amplitudes. By default it follows the signal's peak "
     "and the noise's scale."},
    {"receiver-kappa", 0, "K", "The shape that the exact receiver assumes. Default the noise's."},
    {"receiver-q", 0, "Q", "That shape as q."},
    {"receiver-nu", 0, "NU", "That shape as nu."},
    {"csi", 0, "NAME",
     "perfect (the default): the receiver knows the multiplicative gain; or none."},
    {0},
};

static const option measuring_options[] = {
    {"method", 0, "NAME",
     "mc (the default), or rare, which reaches any error rate at once on an uncoded link."},
    {"errors", 0, "N",
     "End a point at this many bit errors; 0 for no limit. Default 1000, or 50000 with rare."},
    {"max-bits", 0, "N", "End a point at this many bits. Default 1e8."},
    {"max-seconds", 0, "T", "End a point after this long. By default there is no limit."},
    {"ber-floor", 0, "P", "End a curve at its first point below this error rate."},
    {"seed", 0, "S", "Any 64-bit integer. Default 0, so every run repeats."},
    {"threads", 0, "N", "Default every core. The counts are the same with any number."},
    {0},
};

static const option result_options[] = {
    {"output", 'o', "FILE",
     "Save the points as they finish: as JSON if the name ends in .json, and otherwise as CSV."},
    {"resume", 0, NULL, "Carry on from the output file and its checkpoint, if they exist."},
    {"force", 0, NULL, "Replace the output file."},
    {"table", 0, NULL, "Print a table, even if standard output is not a terminal."},
    {"progress", 0, NULL,
     "Print a line of progress every 10 seconds where standard error is not a terminal."},
    {0},
};

const option *const ber_option_groups[] = {swept_options,      link_options,       snr_def_options,
                                           dependence_options, noise_file_options, mult_options,
                                           measuring_options,  result_options,     NULL};

static int check_combinations(const arguments *given)
{
    const option_rule rules[] = {
        {NAMES("kappa", "q", "nu", "iq", "rho", "burst"), NAMES("noise-file"), false},
        {NAMES("noise-format", "noise-column"), NAMES("noise-file"), true},
        {NAMES("mult-kappa", "mult-q", "mult-nu", "mult-hold", "mult-real"), NAMES("mult-scale"),
         true},
        {NAMES("rolloff"), NAMES("sps"), true},
        {NAMES("resume"), NAMES("force"), false},
        {NAMES("resume", "force"), NAMES("output"), true},
    };
    return check_option_rules(given, rules, sizeof rules / sizeof rules[0]);
}

static void read_name(const arguments *given, const char *name, const char **value)
{
    const char *text = option_text(given, name);
    *value = text ? text : *value;
}

static void read_values(arguments *given, qnoise_ber_config *config)
{
    read_name(given, "mod", &config->mod);
    read_name(given, "code", &config->code);
    read_name(given, "receiver", &config->receiver);
    read_count(given, "frame-bits", &config->frame_bits);
    read_name(given, "interleaver", &config->interleaver);
    read_count(given, "sps", &config->sps);
    read_real(given, "rolloff", &config->rolloff);
    read_real(given, "threshold", &config->threshold);
    read_shape(given, "receiver-", &config->receiver_kappa);
    read_name(given, "csi", &config->csi);
    read_snr_def(given, &config->snr_def);
    read_dependence(given, &config->iq, &config->rho, &config->burst);
    read_mult(given, &config->mult_kappa, &config->mult_scale, &config->mult_mean,
              &config->mult_hold, &config->mult_real);
    read_name(given, "noise-file", &config->recording_name);
    read_seed(given, "seed", &config->seed);
    read_name(given, "method", &config->method);
    read_count(given, "errors", &config->errors);
    read_count(given, "max-bits", &config->max_bits);
    read_real(given, "max-seconds", &config->max_seconds);
    read_real(given, "ber-floor", &config->ber_floor);
}

static bool read_list(arguments *given, const char *name, double **values, size_t *count)
{
    const char *text = option_text(given, name);
    return text && accept_status(given, qnoise_parse_list(name, text, values, count));
}

/* Reads --kappa, --q or --nu. Free the list with qnoise_free. */
static double *read_shapes(arguments *given, size_t *count)
{
    static const char *const forms[] = {"kappa", "q", "nu"};
    double *lists[3] = {NULL, NULL, NULL};
    double *kappas = NULL;
    int forms_given = 0;
    for (int form = 0; form < 3; form++) {
        if (read_list(given, forms[form], &lists[form], count)) {
            kappas = lists[form];
            forms_given++;
        }
    }
    /* The library refuses two forms at the first value, before the lists' lengths matter. */
    for (size_t i = 0; forms_given > 0 && i < *count && !given->failed; i++) {
        accept_status(given, qnoise_resolve_kappa(lists[0] ? lists[0] + i : NULL,
                                                  lists[1] ? lists[1] + i : NULL,
                                                  lists[2] ? lists[2] + i : NULL, kappas + i));
    }
    for (int form = 0; form < 3; form++) {
        qnoise_free(lists[form] == kappas ? NULL : lists[form]);
    }
    return kappas;
}

static int create_sweep(const arguments *given, qnoise_ber_config *config, requested_sweep *request)
{
    if (config->ebn0_count == 0) {
        say(given, "give the points with --ebn0, such as --ebn0 0:2:20");
        return EXIT_BAD_USAGE;
    }
    int status = check_combinations(given);
    status = status ? status : load_noise_file(given, &request->recording);
    config->recording = request->recording;
    return status ? status : exit_status(given, qnoise_ber_create(config, &request->sweep));
}

int read_sweep(arguments *given, requested_sweep *request)
{
    *request = (requested_sweep){0};
    qnoise_ber_config config = qnoise_ber_defaults();
    double *ebn0s = NULL;
    double *kappas = read_shapes(given, &config.kappa_count);
    read_list(given, "ebn0", &ebn0s, &config.ebn0_count);
    config.kappa = kappas;
    config.ebn0 = ebn0s;
    read_values(given, &config);
    if (read_count(given, "threads", &request->threads) && request->threads > QNOISE_MAX_THREADS) {
        say(given, "threads must be from 0 to %d, not %s", QNOISE_MAX_THREADS,
            option_text(given, "threads"));
        given->failed = true;
    }
    const int status = given->failed ? EXIT_BAD_USAGE : create_sweep(given, &config, request);
    qnoise_free(kappas);
    qnoise_free(ebn0s);
    return status;
}

void release_sweep(requested_sweep *request)
{
    qnoise_ber_destroy(request->sweep);
    qnoise_recording_destroy(request->recording);
}
