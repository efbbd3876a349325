#include "support.h"

bool fuzz_npy(const fuzz_input *input)
{
    return try_as_samples(input, "in.npy");
}
