/* Keep liquid's channel_cccf for multipath and carrier, and add heavy-tailed noise after it.
 *
 *     cc liquid_channel.c $(pkg-config --cflags --libs qnoise) -lliquid -lm && ./a.out
 */
#include <qnoise/snr.h>
#include <qnoise/source.h>

#include <complex.h>
#include <liquid/liquid.h>
#include <stdio.h>

enum { BLOCK = 1000, BLOCKS = 1000 };

int main(void)
{
    /* 15 dB under a signal of power 1. */
    qnoise_source_config config = qnoise_source_defaults();
    config.kappa = 0.25;
    config.seed = 7;
    qnoise_source *noise = NULL;
    if (qnoise_scale_for_snr(15, QNOISE_SNR_SCALE, config.kappa, 1, &config.scale) != QNOISE_OK ||
        qnoise_source_create(&config, &noise) != QNOISE_OK) {
        fprintf(stderr, "%s\n", qnoise_last_error());
        return 1;
    }

    /* No channel_cccf_add_awgn(): it would add noise of its own, and rescale the signal. */
    float complex taps[] = {0.96F, 0.28F * I};
    channel_cccf channel = channel_cccf_create();
    channel_cccf_add_multipath(channel, taps, 2);
    channel_cccf_add_carrier_offset(channel, 0.01F, 0);

    float complex sent[BLOCK];
    for (int i = 0; i < BLOCK; i++) {
        sent[i] = i % 3 ? 1 : -1;
    }
    long impulses = 0;
    for (int block = 0; block < BLOCKS; block++) {
        float complex received[BLOCK];
        channel_cccf_execute_block(channel, sent, BLOCK, received);
        qnoise_source_add_cf32(noise, received, BLOCK);
        for (int i = 0; i < BLOCK; i++) {
            impulses += cabsf(received[i]) > 2;
        }
    }
    printf("%ld of %d samples are above twice the signal's amplitude\n", impulses, BLOCK * BLOCKS);

    channel_cccf_destroy(channel);
    qnoise_source_destroy(noise);
    return 0;
}
