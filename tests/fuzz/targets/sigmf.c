#include "support.h"

bool fuzz_sigmf(const fuzz_input *input)
{
    static const char samples[48] = "Each of these bytes is a part of some sample.";
    save(&(fuzz_input){input->folder, samples, sizeof samples}, "in.sigmf-data");
    return try_as_samples(input, "in.sigmf-meta");
}
