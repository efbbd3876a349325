/* Error reporting, and what every other header needs. */
#ifndef QNOISE_STATUS_H
#define QNOISE_STATUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#include <complex>
typedef std::complex<float> qnoise_cf32;
typedef std::complex<double> qnoise_cf64;
#define QNOISE_API extern "C" __attribute__((visibility("default")))
#else
typedef float _Complex qnoise_cf32;
typedef double _Complex qnoise_cf64;
#define QNOISE_API __attribute__((visibility("default")))
#endif

typedef enum {
    QNOISE_OK = 0,
    QNOISE_ERROR_PARAMETER = 1,   /* a value outside what is allowed; nothing was changed */
    QNOISE_ERROR_DATA = 2,        /* samples or a file's contents that cannot be used */
    QNOISE_ERROR_IO = 3,          /* the system refused to open, read or write */
    QNOISE_ERROR_MEMORY = 4,      /* an allocation failed */
    QNOISE_ERROR_INTERRUPTED = 5, /* stopped at the caller's request */
} qnoise_status;

/* Why this thread's last failed call failed. Valid until its next failure. */
QNOISE_API const char *qnoise_last_error(void);

/* Frees memory that a function of this library handed over. NULL is allowed. */
QNOISE_API void qnoise_free(void *memory);

#endif
