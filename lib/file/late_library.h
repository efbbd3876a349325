/* Libraries that are loaded only when a file needs them. Linked as usual, libarchive and matio
 * would bring in 40 others, such as HDF5 and ICU, and treble the memory and start-up time of every
 * run.
 *
 *     #define FUNCTIONS(X) X(first) X(second)
 *     struct { FUNCTIONS(QN_POINTER) } table;
 *     qn_load_library(path, (const char *[]){FUNCTIONS(QN_NAME) NULL}, &table);
 */
#ifndef QN_FILE_LATE_LIBRARY_H
#define QN_FILE_LATE_LIBRARY_H

#include <qnoise/status.h>

#define QN_POINTER(function) __typeof__(function) *(function);
#define QN_NAME(function) #function,

/* Tries `path`, where the build found the library, and then its last part wherever the system
 * looks. The library stays loaded. */
qnoise_status qn_load_library(const char *path, const char *const *names, void *table);

#endif
