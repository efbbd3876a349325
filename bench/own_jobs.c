#include "jobs.h"

#include "noise/transform.h"

#include <qnoise/channel.h>

#include <complex.h>
#include <math.h>

/* The 64 bits of each sample, and nothing else: the floor of this design. */
double own_bits(size_t count, int unused)
{
    (void)unused;
    qn_draws draws = {{0}, {0}};
    for (size_t done = 0; done < count; done += QN_TILE) {
        qn_philox_for(qn_isa_in_use())
            ->draws((qn_sequence){1, 0, 0}, done / 2, QN_TILE / 2, draws.high, draws.low);
    }
    return draws.high[0];
}

double own_channel(size_t count, int all_stages)
{
    static const qnoise_cf64 taps[] = BENCH_TAPS;
    alignas(64) static qnoise_cf32 in[BLOCK];
    alignas(64) static qnoise_cf32 out[BLOCK];
    qnoise_channel_config config = qnoise_channel_defaults();
    config.kappa = 0.25;
    config.snr = 20;
    if (all_stages) {
        config.taps = taps;
        config.tap_count = sizeof taps / sizeof *taps;
        config.cfo = BENCH_CFO;
    }
    qnoise_channel *channel = NULL;
    if (qnoise_channel_create(&config, &channel) != QNOISE_OK) {
        return NAN;
    }
    for (size_t i = 0; i < BLOCK; i++) {
        in[i] = i % 3 ? 1 : I;
    }
    for (size_t done = 0; done < count; done += BLOCK) {
        qnoise_channel_process_cf32(channel, in, BLOCK, out, NULL, BLOCK, NULL);
    }
    qnoise_channel_destroy(channel);
    return crealf(out[0]);
}
