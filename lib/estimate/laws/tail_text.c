#include <qnoise/law_fit.h>
#include <qnoise/text.h>

#include <math.h>
#include <stdio.h>

/* To two digits, and without an exponent while that is short. */
static qnoise_number_text ratio_text(double ratio)
{
    const double unit = pow(10, floor(log10(ratio)) - 1);
    return qnoise_format_rounded(round(ratio / unit) * unit, ratio < 1e6 ? 7 : 2);
}

qnoise_tail_text qnoise_describe_tail(const qnoise_tail_check *check)
{
    if (check->expected == 0) {
        return (qnoise_tail_text){"clipping hides the whole tail"};
    }
    const bool is_heavier = check->observed > check->expected;
    const double ratio = check->observed / check->expected;
    char seen[128] = "none";
    if (check->observed > 0) {
        snprintf(seen, sizeof seen, "%s, %s times %s",
                 qnoise_format_rounded(check->observed, 2).text,
                 ratio_text(is_heavier ? ratio : 1 / ratio).text, is_heavier ? "more" : "fewer");
    }
    const char *outcome =
        is_heavier ? "; it will predict too few errors" : "; it will predict too many errors";
    qnoise_tail_text result;
    snprintf(result.text, sizeof result.text,
             "the law %s by %s dB: it puts %s of the values beyond %s, and the samples have %s%s",
             check->missed ? "misses the tail" : "is within chance of the tail, off",
             qnoise_format_rounded(fabs(check->db), 2).text,
             qnoise_format_rounded(check->expected, 2).text,
             qnoise_format_rounded(check->level, 3).text, seen, check->missed ? outcome : "");
    return result;
}
