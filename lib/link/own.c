/* The caller's own link, whose each run is a unit. */
#include "base/error.h"
#include "link/link.h"

#include <math.h>

static const uint64_t MOST_BITS_IN_A_TRIAL = UINT64_C(1000000000000000);

static qnoise_status lay_out(qn_point *point)
{
    point->bits_per_symbol = point->config->bits_per_symbol;
    point->unit =
        (qn_unit){.linked_bits = INFINITY, .event_bits = (double)point->config->frame_bits};
    return QNOISE_OK;
}

/* Never 0, which some generators take to mean the clock. The stride keeps the runs apart when a
 * link also uses seed + 1. */
static uint64_t trial_seed(const qn_point *point, uint64_t unit)
{
    const uint64_t prime = 2147483647;
    const uint64_t stride = 1327217885;
    return 1 + (point->seed % prime + unit % prime * stride) % prime;
}

static qnoise_status run(void *state, const qn_point *point, uint64_t first_unit, size_t units,
                         const atomic_bool *abandon, qn_counts *counts)
{
    (void)state;
    for (size_t i = 0; i < units && !atomic_load(abandon); i++) {
        qnoise_ber_trial trial = {.kappa = point->kappa,
                                  .ebn0_db = point->ebn0_db,
                                  .esn0_db = point->esn0_db,
                                  .scale = point->scale,
                                  .law = &point->noise->law,
                                  .seed = trial_seed(point, first_unit + i)};
        qn_set_error("the link failed");
        QN_TRY(point->config->link(point->config->link_context, &trial));
        QN_TRY(qn_check_count("the link's bits", trial.bits, 1, MOST_BITS_IN_A_TRIAL));
        QN_TRY(qn_check_count("the link's bit_errors", trial.bit_errors, 0, trial.bits));
        QN_TRY(qn_check_count("the link's frames", trial.frames, 0, trial.bits));
        QN_TRY(qn_check_count("the link's frame_errors", trial.frame_errors, 0, trial.frames));
        counts[i] =
            (qn_counts){trial.bits, trial.bit_errors, trial.frames, trial.frame_errors, 0, 0};
    }
    return QNOISE_OK;
}

const qn_link qn_own_link = {.lay_out = lay_out, .run = run};
