/* The library's version and the SIMD kernel it runs. */
#ifndef QNOISE_INFO_H
#define QNOISE_INFO_H

#include <qnoise/status.h>

/* Such as "1.2.3". */
QNOISE_API const char *qnoise_version(void);

/* The kernels that this build has and this CPU runs, slowest first; NULL past the last. */
QNOISE_API const char *qnoise_isa_available(size_t index);

/* The kernel in use: the fastest available, unless the environment variable QNOISE_ISA names one.
 * If it names one that is not available, this fails, as does creating any source. */
QNOISE_API qnoise_status qnoise_isa_in_use(const char **name);

#endif
