#include "support.h"

#include <qnoise/source.h>

#include <math.h>

/* Whatever table is accepted gives finite noise, or is refused by the source with a reason. */
bool fuzz_spectrum(const fuzz_input *input)
{
    qnoise_spectrum *spectrum = NULL;
    if (!accepted(qnoise_spectrum_load(save(input, "in").text, &spectrum))) {
        return false;
    }
    qnoise_source_config config = qnoise_source_defaults();
    config.noise.spectrum = spectrum;
    config.noise.sample_rate = 48000;
    qnoise_source *source = NULL;
    const bool plays = accepted(qnoise_source_create(&config, &source));
    qnoise_spectrum_destroy(spectrum);
    if (plays) {
        float samples[16];
        qnoise_source_fill_f32(source, samples, 16);
        for (size_t i = 0; i < 16; i++) {
            REQUIRE(fabsf(samples[i]) < 10);
        }
    }
    qnoise_source_destroy(source);
    return plays;
}
