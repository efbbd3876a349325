#include "support.h"

bool fuzz_text(const fuzz_input *input)
{
    return try_as_samples(input, "in.csv");
}
