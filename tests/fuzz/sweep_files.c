#include "support.h"

#include <qnoise/results.h>

#include <unistd.h>

static qnoise_status stop_at_once(void *unused)
{
    (void)unused;
    return QNOISE_ERROR_INTERRUPTED;
}

/* A sweep that has taken the input as `name` can go on, and its rows make sense. */
bool try_to_resume(const fuzz_input *input, const char *name)
{
    qnoise_ber_config config = qnoise_ber_defaults();
    config.ebn0 = (const double[]){0, 12};
    config.ebn0_count = 2;
    config.frame_bits = 64;
    config.errors = 100;
    config.max_bits = 200000;
    qnoise_ber_sweep *sweep = NULL;
    qnoise_ber_store *store = NULL;
    REQUIRE(qnoise_ber_create(&config, &sweep) == QNOISE_OK);
    save(input, name);
    const bool resumed = accepted(
        qnoise_ber_store_open(sweep, path_of(input, "sweep.csv").text, true, false, &store));
    if (resumed) {
        const qnoise_status status = qnoise_ber_run(sweep, 1, stop_at_once, NULL, 1);
        REQUIRE(status == QNOISE_OK || status == QNOISE_ERROR_INTERRUPTED);
        for (size_t i = 0; i < config.ebn0_count; i++) {
            const qnoise_ber_row *row = qnoise_ber_point_row(sweep, i);
            row = row ? row : qnoise_ber_current_row(sweep);
            REQUIRE(row->bit_errors <= row->bits);
            REQUIRE(row->ber_lo >= 0 && row->ber_lo <= row->ber_hi && row->ber_hi <= 1);
        }
    }
    qnoise_ber_store_close(store);
    qnoise_ber_destroy(sweep);
    unlink(path_of(input, name).text);
    return resumed;
}
