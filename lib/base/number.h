/* Reading one number out of longer text. */
#ifndef QN_BASE_NUMBER_H
#define QN_BASE_NUMBER_H

#include <qnoise/status.h>

/* As qnoise_parse_real and qnoise_parse_complex, on `length` bytes, and with no error text. */
bool qn_read_real(const char *text, size_t length, double *value);
bool qn_read_complex(const char *text, size_t length, qnoise_cf64 *value);

#endif
