#include "support.h"

bool fuzz_wav(const fuzz_input *input)
{
    return try_as_samples(input, "in.wav");
}
