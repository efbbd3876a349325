/* Writes what `qnoise gen -n 1000 --kappa 0.25 --seed 7` writes. */
#include <qnoise/source.h>

#include <stdio.h>

int main(void)
{
    qnoise_source_config config = qnoise_source_defaults();
    config.kappa = 0.25;
    config.seed = 7;

    qnoise_source *source = NULL;
    if (qnoise_source_create(&config, &source) != QNOISE_OK) {
        fprintf(stderr, "%s\n", qnoise_last_error());
        return 1;
    }
    float noise[1000];
    qnoise_source_fill_f32(source, noise, 1000);
    qnoise_source_destroy(source);
    return fwrite(noise, sizeof noise, 1, stdout) != 1;
}
