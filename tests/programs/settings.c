/* Usage: settings [NAME VALUE]... Writes 100 complex samples, or the library's refusal. It parses
 * with the C library alone, so that the values reach the API as a C caller's would. */
#include <qnoise/snr.h>
#include <qnoise/source.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *text_of(char **words, const char *name, const char *otherwise)
{
    for (; words[0] && words[1]; words += 2) {
        if (strcmp(words[0], name) == 0) {
            return words[1];
        }
    }
    return otherwise;
}

static double real_of(char **words, const char *name, const char *otherwise)
{
    return strtod(text_of(words, name, otherwise), NULL);
}

static qnoise_status create(char **words, qnoise_source **source)
{
    qnoise_source_config config = qnoise_source_defaults();
    config.kappa = real_of(words, "kappa", "0");
    config.scale = real_of(words, "scale", "1");
    config.rho = real_of(words, "rho", "0");
    config.burst = strtoull(text_of(words, "burst", "1"), NULL, 10);
    config.seed = strtoull(text_of(words, "seed", "0"), NULL, 10);
    qnoise_status status = qnoise_iq_from_name(text_of(words, "iq", "dependent"), &config.iq);
    if (status == QNOISE_OK && text_of(words, "q", NULL)) {
        const double kappa = config.kappa;
        const double q = real_of(words, "q", "1");
        status = qnoise_resolve_kappa(text_of(words, "kappa", NULL) ? &kappa : NULL, &q, NULL,
                                      &config.kappa);
    }
    qnoise_snr_def definition = QNOISE_SNR_SCALE;
    if (status == QNOISE_OK) {
        status = qnoise_snr_def_from_name(text_of(words, "snr_def", "scale"), &definition);
    }
    if (status == QNOISE_OK && text_of(words, "snr", NULL)) {
        status = qnoise_scale_for_snr(real_of(words, "snr", "0"), definition, config.kappa, 1,
                                      &config.scale);
    }
    return status == QNOISE_OK ? qnoise_source_create(&config, source) : status;
}

int main(int argc, char **argv)
{
    (void)argc;
    qnoise_source *source = NULL;
    if (create(argv + 1, &source) != QNOISE_OK) {
        fprintf(stderr, "%s\n", qnoise_last_error());
        return 1;
    }
    qnoise_cf32 samples[100];
    qnoise_source_fill_cf32(source, samples, 100);
    qnoise_source_destroy(source);
    return fwrite(samples, sizeof samples, 1, stdout) == 1 ? 0 : 1;
}
