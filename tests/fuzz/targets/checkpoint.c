#include "support.h"

bool fuzz_checkpoint(const fuzz_input *input)
{
    return try_to_resume(input, "sweep.csv.checkpoint");
}
