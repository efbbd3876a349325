/* Each parser, with what must hold whatever it is given. libFuzzer and the C tests share these. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include <qnoise/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* `target` is the name of a folder of corpus/, and `folder` is for scratch files. Returns whether
 * the input was accepted, and aborts if a promise is broken. */
bool fuzz_one(const char *target, const char *folder, const char *bytes, size_t size);

#ifdef __cplusplus
}
#endif

#endif
