/* libFuzzer's way in. tools/fuzz names the target and a scratch folder in the environment. */
#include "targets.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_one(getenv("FUZZ_TARGET"), getenv("FUZZ_FOLDER"), (const char *)bytes, size);
    return 0;
}
