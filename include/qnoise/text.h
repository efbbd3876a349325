/* Numbers as people type them, read and written the same way in every locale.
 *
 * `name` is the parameter's name, for the error text. Blanks around a number are ignored, and a
 * Unicode minus sign counts as "-". A failed call leaves its outputs as they were. */
#ifndef QNOISE_TEXT_H
#define QNOISE_TEXT_H

#include <qnoise/status.h>

#define QNOISE_MAX_LIST_LENGTH 100000

/* A decimal number. "nan" and "inf" are read too, and left to the parameter's own range check. */
QNOISE_API qnoise_status qnoise_parse_real(const char *name, const char *text, double *value);

/* "1", "0.2j", "-i" or "0.1-0.05j", with or without parentheses. */
QNOISE_API qnoise_status qnoise_parse_complex(const char *name, const char *text,
                                              qnoise_cf64 *value);

/* A whole number from 0 to 2^64 - 1, read exactly: "1000", "1e9" or "2.5e6". */
QNOISE_API qnoise_status qnoise_parse_count(const char *name, const char *text, uint64_t *value);

/* A whole number from -2^63 to 2^64 - 1; a negative one is taken modulo 2^64. */
QNOISE_API qnoise_status qnoise_parse_seed(const char *name, const char *text, uint64_t *value);

/* Numbers and start:step:stop ranges (stop included), between commas. Free with qnoise_free. */
QNOISE_API qnoise_status qnoise_parse_list(const char *name, const char *text, double **values,
                                           size_t *count);

/* Complex numbers between commas. Free with qnoise_free. */
QNOISE_API qnoise_status qnoise_parse_complex_list(const char *name, const char *text,
                                                   qnoise_cf64 **values, size_t *count);

typedef struct {
    char text[32];
} qnoise_number_text;

/* Text that reads back as exactly `value`, and is short if `value` was typed short:
 * printf("%s", qnoise_format_real(x).text). */
QNOISE_API qnoise_number_text qnoise_format_real(double value);

/* `value` to 1 to 17 significant digits, as "%.*g" writes it in the C locale. */
QNOISE_API qnoise_number_text qnoise_format_rounded(double value, int digits);

#endif
