#include "support.h"

bool fuzz_archive(const fuzz_input *input)
{
    return try_as_samples(input, "in.sigmf");
}
