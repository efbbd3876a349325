#include "support.h"

bool fuzz_resume(const fuzz_input *input)
{
    return try_to_resume(input, "sweep.csv");
}
