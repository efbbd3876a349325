#include <qnoise/fit.h>

#include "base/error.h"

#include <stdio.h>

typedef struct {
    qnoise_fit_warning bit;
    const char *name;
    const char *text;
} warning_words;

static const warning_words words[] = {
    {QNOISE_FIT_SILENCE, "silence",
     "digital silence (one value, repeated more than chance allows) was left out of the fit"},
    {QNOISE_FIT_QUANTISED, "quantised",
     "the samples are coarsely quantised; each was taken to stand for its whole step"},
    {QNOISE_FIT_CLIPPED, "clipped",
     "the samples are clipped; the tail beyond the limit is inferred, not seen"},
    {QNOISE_FIT_BURSTY, "bursty",
     "loud samples come in bursts, and kappa and scale describe single samples only; for a link "
     "with pulses or a code, fit a model (qnoise fit --save-model)"},
    {QNOISE_FIT_COLOURED, "coloured",
     "the spectrum is not flat, and kappa and scale describe single samples only; for a link with "
     "pulses or a code, fit a model (qnoise fit --save-model)"},
    {QNOISE_FIT_TAIL, "tail",
     "the coupled Gaussian misses the tail of the samples, on which error rates depend; try the "
     "other laws (qnoise fit --law best)"},
    {QNOISE_FIT_POOR, "poor",
     "the samples do not follow the fitted law, so the standard errors understate the doubt; "
     "look for a signal in them"},
    {QNOISE_FIT_UNCERTAIN, "uncertain",
     "the samples say little about kappa or the scale; record for longer, or with more gain"},
    {QNOISE_FIT_THINNED, "thinned",
     "the input is long, so only stretches spread evenly over it were fitted"},
};

static const warning_words *words_for(qnoise_fit_warning warning)
{
    static const warning_words unknown = {0};
    for (size_t i = 0; i < QN_LENGTH(words); i++) {
        if (words[i].bit == warning) {
            return &words[i];
        }
    }
    return &unknown;
}

const char *qnoise_fit_warning_name(qnoise_fit_warning warning)
{
    return words_for(warning)->name;
}

const char *qnoise_fit_warning_text(qnoise_fit_warning warning)
{
    return words_for(warning)->text;
}

qnoise_warning_text qnoise_describe_warning(const qnoise_fit_result *result,
                                            qnoise_fit_warning warning)
{
    qnoise_warning_text out;
    const char *general = qnoise_fit_warning_text(warning);
    const bool has_sizes =
        result->struct_size >= offsetof(qnoise_fit_result, tail) + sizeof result->tail;
    if (has_sizes && warning == QNOISE_FIT_TAIL) {
        snprintf(out.text, sizeof out.text, "%s. Try the other laws (qnoise fit --law best)",
                 qnoise_describe_tail(&result->tail).text);
    } else if (has_sizes && warning == QNOISE_FIT_BURSTY && result->is_coloured) {
        snprintf(out.text, sizeof out.text, "the spectrum is coloured, %s", general);
    } else {
        snprintf(out.text, sizeof out.text, "%s", general ? general : "");
    }
    return out;
}
