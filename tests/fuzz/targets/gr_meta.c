#include "support.h"

bool fuzz_gr_meta(const fuzz_input *input)
{
    return try_as_samples(input, "in.dat");
}
