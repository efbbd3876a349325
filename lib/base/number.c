#include "base/number.h"

#include "base/error.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NUMBER_LENGTH = 400 };

typedef struct {
    char text[MAX_NUMBER_LENGTH + 1];
    size_t length;
} token;

/* glibc and musl hand out a static object for the C locale, so this neither allocates nor fails. */
static locale_t enter_c_locale(void)
{
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous)
{
    freelocale(uselocale(previous));
}

static bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool trim_into(token *out, const char *text, size_t length)
{
    static const char unicode_minus[] = "\xe2\x88\x92";
    while (length > 0 && is_blank(text[length - 1])) {
        length--;
    }
    size_t at = 0;
    while (at < length && is_blank(text[at])) {
        at++;
    }
    for (out->length = 0; at < length && text[at] && out->length < MAX_NUMBER_LENGTH;) {
        const bool minus = length - at >= 3 && memcmp(text + at, unicode_minus, 3) == 0;
        out->text[out->length++] = (char)(minus ? '-' : text[at]);
        at += minus ? 3 : 1;
    }
    out->text[out->length] = '\0';
    return at == length && out->length > 0;
}

bool qn_read_real(const char *text, size_t length, double *value)
{
    token number;
    if (!trim_into(&number, text, length) || strpbrk(number.text, "xX(")) {
        return false;
    }
    char *end = NULL;
    const locale_t previous = enter_c_locale();
    errno = 0;
    const double read = strtod(number.text, &end);
    const bool overflowed = errno == ERANGE && isinf(read);
    leave_c_locale(previous);
    if (*end || overflowed) {
        return false;
    }
    *value = read;
    return true;
}

/* What stands before the i or j: a sign, blanks, and a number that may be left out. */
static bool read_imaginary(const char *text, size_t length, double *value)
{
    const size_t sign_length = length > 0 && (text[0] == '+' || text[0] == '-');
    double magnitude = 1;
    if (strspn(text + sign_length, " \t") < length - sign_length &&
        !qn_read_real(text + sign_length, length - sign_length, &magnitude)) {
        return false;
    }
    *value = sign_length && text[0] == '-' ? -magnitude : magnitude;
    return true;
}

bool qn_read_complex(const char *text, size_t length, qnoise_cf64 *value)
{
    token outer;
    token number;
    if (!trim_into(&outer, text, length)) {
        return false;
    }
    const size_t bracket = outer.text[0] == '(' && outer.text[outer.length - 1] == ')';
    if (!trim_into(&number, outer.text + bracket, outer.length - 2 * bracket)) {
        return false;
    }
    double parts[2] = {0, 0};
    const size_t last = number.length - 1;
    if (!strchr("ijIJ", number.text[last])) {
        if (!qn_read_real(number.text, number.length, &parts[0])) {
            return false;
        }
    } else {
        size_t split = last;
        while (split > 0 &&
               !(strchr("+-", number.text[split]) && !strchr("eE+", number.text[split - 1]))) {
            split--;
        }
        if ((split > 0 && !qn_read_real(number.text, split, &parts[0])) ||
            !read_imaginary(number.text + split, last - split, &parts[1])) {
            return false;
        }
    }
    memcpy(value, parts, sizeof parts);
    return true;
}

/* Digit by digit, since a double holds only 53 bits. */
static bool read_whole(const char *text, bool *negative, uint64_t *value)
{
    token number;
    if (!trim_into(&number, text, strlen(text))) {
        return false;
    }
    *negative = number.text[0] == '-';
    const char *at = number.text + (*negative || number.text[0] == '+');
    char digits[MAX_NUMBER_LENGTH];
    long count = 0;
    long point = -1;
    for (; is_digit(*at) || (*at == '.' && point < 0); at++) {
        if (*at == '.') {
            point = count;
        } else {
            digits[count++] = *at;
        }
    }
    long exponent = 0;
    if ((at[0] == 'e' || at[0] == 'E') && is_digit(at[1 + (at[1] == '+' || at[1] == '-')])) {
        char *end = NULL;
        exponent = strtol(at + 1, &end, 10);
        at = end;
    }
    if (*at || count == 0 || exponent > MAX_NUMBER_LENGTH || exponent < -MAX_NUMBER_LENGTH) {
        return false;
    }
    point = (point < 0 ? count : point) + exponent;
    *value = 0;
    for (long i = 0; i < count || i < point; i++) {
        const unsigned digit = i < count ? (unsigned)(digits[i] - '0') : 0;
        if (i >= point ? digit != 0 : *value > (UINT64_MAX - digit) / 10) {
            return false;
        }
        *value = i < point ? *value * 10 + digit : *value;
    }
    return true;
}

qnoise_status qnoise_parse_real(const char *name, const char *text, double *value)
{
    if (!qn_read_real(text, strlen(text), value)) {
        return QN_REFUSE("%s must be a number such as 0.25 or 1e-3, not '%.80s'", name, text);
    }
    return QNOISE_OK;
}

qnoise_status qnoise_parse_complex(const char *name, const char *text, qnoise_cf64 *value)
{
    if (!qn_read_complex(text, strlen(text), value)) {
        return QN_REFUSE("%s must be a number such as 1, 0.2j or 0.1-0.05j, not '%.80s'", name,
                         text);
    }
    return QNOISE_OK;
}

qnoise_status qnoise_parse_count(const char *name, const char *text, uint64_t *value)
{
    bool negative = false;
    uint64_t magnitude = 0;
    if (!read_whole(text, &negative, &magnitude) || (negative && magnitude > 0)) {
        return QN_REFUSE("%s must be a whole number from 0 to 2^64 - 1, not '%.80s'", name, text);
    }
    *value = magnitude;
    return QNOISE_OK;
}

qnoise_status qnoise_parse_seed(const char *name, const char *text, uint64_t *value)
{
    bool negative = false;
    uint64_t magnitude = 0;
    if (!read_whole(text, &negative, &magnitude) || (negative && magnitude > UINT64_C(1) << 63)) {
        return QN_REFUSE("%s must be a whole number from -2^63 to 2^64 - 1, not '%.80s'", name,
                         text);
    }
    *value = negative ? 0 - magnitude : magnitude;
    return QNOISE_OK;
}

qnoise_number_text qnoise_format_rounded(double value, int digits)
{
    qnoise_number_text number;
    digits = digits < 1 ? 1 : digits > 17 ? 17 : digits;
    const locale_t previous = enter_c_locale();
    snprintf(number.text, sizeof number.text, "%.*g", digits, isnan(value) ? fabs(value) : value);
    leave_c_locale(previous);
    return number;
}

qnoise_number_text qnoise_format_real(double value)
{
    for (int digits = 15; digits < 17; digits++) {
        const qnoise_number_text number = qnoise_format_rounded(value, digits);
        double read = 0;
        if (qn_read_real(number.text, strlen(number.text), &read) && read == value) {
            return number;
        }
    }
    return qnoise_format_rounded(value, 17);
}
