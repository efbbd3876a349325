#include "cli/arguments.h"
#include "cli/progress.h"
#include "files/options.h"
#include "fit/report.h"

enum { BLOCK_SAMPLES = 8192 };

static qnoise_status read_all(qnoise_reader *reader, qnoise_fitter *fitter)
{
    static double values[2 * BLOCK_SAMPLES];
    progress line = progress_start();
    qnoise_status status = QNOISE_OK;
    uint64_t done = 0;
    for (size_t count = 1; status == QNOISE_OK && count > 0; done += count) {
        status = qnoise_reader_read_f64(reader, values, BLOCK_SAMPLES, &count);
        status = status == QNOISE_OK ? qnoise_fitter_add_f64(fitter, values, count) : status;
        progress_show_samples(&line, "reading", done, qnoise_reader_info(reader)->count);
    }
    progress_clear(&line);
    return status;
}

static int fit_input(const arguments *given, qnoise_reader *reader, qnoise_fitter *fitter)
{
    const qnoise_sample_info *input = qnoise_reader_info(reader);
    const bool note_was_said = input->note != NULL;
    const qnoise_status status = read_all(reader, fitter);
    if (status != QNOISE_OK) {
        return exit_status(given, status);
    }
    if (!note_was_said) {
        say_note(given, input);
    }
    qnoise_fit_result fit = qnoise_fit_result_empty();
    if (qnoise_fitter_finish(fitter, &fit) != QNOISE_OK) {
        say(given, "%s: %s", input->name, qnoise_last_error());
        return EXIT_RUN_FAILED;
    }
    for (uint32_t left = fit.warnings; left != 0; left &= left - 1) {
        say(given, "%s", qnoise_fit_warning_text(left & (0 - left)));
    }
    (option_text(given, "json") ? print_fit_json : print_fit_table)(&fit, input->is_complex);
    return 0;
}

static int run(arguments *given)
{
    qnoise_reader *reader = NULL;
    qnoise_fitter *fitter = NULL;
    qnoise_status status = open_input(given, given->operands[0], &reader);
    if (status == QNOISE_OK) {
        status = qnoise_fitter_create(qnoise_reader_info(reader)->is_complex, &fitter);
    }
    const int result =
        status == QNOISE_OK ? fit_input(given, reader, fitter) : exit_status(given, status);
    qnoise_fitter_destroy(fitter);
    qnoise_reader_close(reader);
    return result;
}

static const option report_options[] = {
    {"json", 0, NULL, "Print every result in full precision, as one JSON object."},
    {0},
};

const command fit_command = {
    .name = "fit",
    .summary = "Find the kappa, location and scale of a noise recording.",
    .synopsis = "FILE [options]",
    .description =
        "Fits the coupled Gaussian to real or complex samples by maximum likelihood. It gives "
        "standard errors, the distance from the samples beside the Gaussian's, how bursty they are "
        "and whether I and Q look dependent. The last line holds the options that make like noise "
        "in qnoise gen and qnoise channel. Digital silence is left out, quantising and clipping "
        "are allowed for, and warnings go to stderr. FILE may be -.",
    .option_groups = (const option *const[]){input_options, report_options, NULL},
    .examples = "qnoise fit noise.wav\n"
                "qnoise fit capture.cu8 --json\n"
                "qnoise fit scope.csv --column CH2\n"
                "qnoise gen -n 1e6 --kappa 0.25 | qnoise fit - --format f32\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
