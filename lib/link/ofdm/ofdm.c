/* OFDM as a waveform of the link, with a one-tap equaliser. */
#include "base/error.h"
#include "base/sizes.h"
#include "link/modulation.h"
#include "link/ofdm/modem.h"
#include "link/ofdm/theory.h"

#include <float.h>
#include <inttypes.h>

static qnoise_status check_company(const qn_point *point)
{
    if (point->config->sps > 1) {
        return QN_REFUSE("OFDM has no pulses, so sps must be 1, not %" PRIu64
                         "; to oversample, use fewer carriers than the size",
                         (uint64_t)point->config->sps);
    }
    if (point->modulation->differential) {
        return QN_REFUSE("OFDM needs a coherent modulation, and %s is differential",
                         point->mod_name);
    }
    if (point->receiver->soft_values == QNOISE_LLR_EXACT && point->assumed != point->dist) {
        return QN_REFUSE("behind OFDM's transform the receiver exact assumes no law; the receiver "
                         "iterative does");
    }
    return QNOISE_OK;
}

static qnoise_status shape(const qn_point *point, size_t symbols, qn_packet *packet)
{
    qn_ofdm_plan plan;
    QN_TRY(check_company(point));
    QN_TRY(qn_plan_ofdm(point, &plan));
    const size_t length = plan.prefix + plan.size;
    /* What leaks into a symbol must come from others. */
    const size_t least = plan.from_echoes > 0 ? 2 + qn_divide_up(plan.lead_in, length) : 1;
    const size_t count = qn_larger(qn_divide_up(symbols, plan.data_count), least);
    *packet = (qn_packet){
        .symbols = count * plan.data_count,
        .samples = plan.lead_in + count * length + plan.offset,
        .overhead = (double)(length * plan.used) / (double)(plan.size * plan.data_count),
        .spreading = (double)plan.size / (double)plan.used,
        .smear = plan.data_count,
        .levelled = true,
        .cost = 8 + (plan.spacing > 0 ? 20 : 0) + 10 * (double)plan.fading.path_count,
        .note = qn_ofdm_note(&plan),
    };
    return QNOISE_OK;
}

static qnoise_status open_ofdm(void *state, const qn_point *point)
{
    return qn_modem_open(state, point);
}

static void close_ofdm(void *state)
{
    qn_modem_close(state);
}

static qnoise_cf32 *send(void *state, qnoise_cf32 *symbols, uint64_t number)
{
    return qn_modem_send(state, symbols, number);
}

static qn_observation receive(void *state, qn_medium *medium)
{
    qn_modem *modem = state;
    const qn_point *point = modem->point;
    const bool is_steady = point->dist->gaussian && !qn_noise_is_coloured(point) && !modem->limits;
    for (size_t symbol = 0; symbol < modem->symbol_count; symbol++) {
        if (modem->limits) {
            const double gain = qn_modem_limit(modem, &modem->limiter, medium, symbol);
            modem->response_gain = modem->plan.spacing > 0 ? 1 : gain; /* pilots shrink too */
        } else {
            qn_modem_transform(modem, medium->samples + qn_modem_window(modem, symbol));
            qn_modem_find_response(modem, medium, symbol);
        }
        qn_modem_deliver(modem, medium, symbol,
                         (qn_symbol_noise){modem->usual_noise, modem->interference, is_steady});
    }
    return qn_modem_observation(modem);
}

static void assume_noise(const void *state, qnoise_demapper_config *noise)
{
    (void)state;
    qnoise_demapper_config gaussian = qnoise_demapper_defaults();
    gaussian.points = noise->points;
    gaussian.point_count = noise->point_count;
    gaussian.method = QNOISE_LLR_GAUSSIAN;
    gaussian.scale = 1;
    *noise = gaussian;
}

/* Each symbol is limited as it is received, by its own power, so none is needed before that. */
static qnoise_status default_threshold(const void *state, qnoise_limiter limiter, double *threshold)
{
    (void)state;
    (void)limiter;
    *threshold = DBL_MAX;
    return QNOISE_OK;
}

const qn_waveform qn_ofdm = {
    .shape = shape,
    .state_size = sizeof(qn_modem),
    .open = open_ofdm,
    .close = close_ofdm,
    .send = send,
    .receive = receive,
    .assume_noise = assume_noise,
    .default_threshold = default_threshold,
    .exact_rate = qn_ofdm_theory,
};
