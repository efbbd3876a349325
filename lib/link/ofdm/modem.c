#include "link/ofdm/modem.h"

#include "base/error.h"
#include "base/memory.h"
#include "dist/numerics/portable.h"
#include "link/ofdm/known.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Samples are held within this, so that no sum in a transform overflows. */
static const float LARGEST_SAMPLE = 1e30F;

/* The most that a law's mean level counts for, where it is mostly rare impulses. */
static const double USUAL_LEVEL = 10;

qnoise_status qn_modem_threshold(const qn_modem *modem, qnoise_limiter kind, double *threshold)
{
    (void)modem, (void)kind, (void)threshold;
    return QN_REFUSE("OFDM does not take the receivers clip and blank");
}

qnoise_status qn_modem_limiter_gain(const qn_modem *modem, qnoise_limiter kind, double threshold,
                                    double power, double *gain)
{
    (void)threshold, (void)power;
    return qn_modem_threshold(modem, kind, gain);
}

static qnoise_status open_limiter(qn_modem *modem)
{
    const qn_receiver *receiver = modem->point->receiver;
    qn_limiter_gains *limiter = &modem->limiter;
    limiter->is_used = receiver == &qn_clipping_receiver || receiver == &qn_blanking_receiver;
    limiter->kind = receiver == &qn_clipping_receiver ? QNOISE_LIMITER_CLIP : QNOISE_LIMITER_BLANK;
    limiter->threshold = modem->point->config->threshold;
    if (!limiter->is_used) {
        return QNOISE_OK;
    }
    QN_TRY(limiter->threshold > 0 ? QNOISE_OK
                                  : qn_modem_threshold(modem, limiter->kind, &limiter->threshold));
    return qn_modem_limiter_gain(modem, limiter->kind, limiter->threshold, modem->plan.power,
                                 &limiter->gains[QN_LIMITER_STEPS]);
}

static void find_runs(qn_modem *modem)
{
    const qn_ofdm_plan *plan = &modem->plan;
    size_t next = SIZE_MAX;
    for (size_t carrier = 0; carrier < plan->used; carrier++) {
        const size_t bin = qn_carrier_bin(plan, carrier);
        if (!qn_is_pilot(plan, carrier)) {
            if (bin != next) {
                modem->runs[modem->run_count++].bin = bin;
            }
            modem->runs[modem->run_count - 1].count++;
            next = bin + 1;
        }
    }
}

static qnoise_status allocate(qn_modem *modem)
{
    const qn_ofdm_plan *plan = &modem->plan;
    const qn_packet *packet = &modem->point->layout.packet;
    modem->runs = calloc(plan->pilot_count + 2, sizeof *modem->runs);
    modem->spectrum = qn_planes_allocate(plan->size);
    modem->response = qn_planes_allocate(plan->size);
    modem->taps = qn_allocate_aligned(plan->span + 1, sizeof(qnoise_cf32));
    modem->samples = qn_allocate_aligned(packet->samples, sizeof(qnoise_cf32));
    modem->symbols = qn_allocate_aligned(packet->symbols, sizeof(qnoise_cf32));
    modem->gains = qn_allocate_aligned(packet->symbols, sizeof(qnoise_cf32));
    if (!modem->runs || !modem->spectrum.re || !modem->response.re || !modem->taps ||
        !modem->samples || !modem->symbols || !modem->gains) {
        return QN_OUT_OF_MEMORY();
    }
    return qn_fft_create(plan->size, 1, &modem->fft);
}

qnoise_status qn_modem_open(qn_modem *modem, const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    const qn_ofdm_plan *plan = &modem->plan;
    modem->point = point;
    modem->loops = qn_plane_loops();
    QN_TRY(qn_plan_ofdm(point, &modem->plan));
    QN_TRY(allocate(modem));
    QN_TRY(open_limiter(modem));
    find_runs(modem);
    modem->symbol_count = point->layout.packet.symbols / plan->data_count;
    modem->is_soft = point->code && point->receiver->soft_values != QNOISE_LLR_HARD;
    modem->moves = qn_response_moves(config, plan);
    modem->has_gains = modem->is_soft || modem->limiter.is_used || plan->spacing > 0 ||
                       plan->span > 0 || qn_has_gain(config);
    const double level = point->dist->mean_level;
    modem->usual_noise =
        point->scale * point->scale * (point->dist->gaussian ? level : fmin(level, USUAL_LEVEL));
    modem->interference = plan->from_echoes + plan->from_motion;
    qn_fixed_response(config, plan, modem->fft, modem->response);
    if (plan->spacing > 0) {
        QN_TRY(qn_pilots_open(&modem->pilots, plan,
                              (modem->usual_noise + modem->interference) / plan->power));
    }
    return modem->is_soft ? qn_weights_open(&modem->weights, point, plan, modem->pilots.errors)
                          : QNOISE_OK;
}

void qn_modem_close(qn_modem *modem)
{
    qn_fft_destroy(modem->fft);
    qn_pilots_close(&modem->pilots);
    qn_weights_close(&modem->weights);
    free(modem->runs);
    free(modem->spectrum.re);
    free(modem->response.re);
    free(modem->taps);
    free(modem->samples);
    free(modem->symbols);
    free(modem->gains);
}

static void send_symbol(qn_modem *modem, const float *data, qnoise_cf32 *out)
{
    const qn_ofdm_plan *plan = &modem->plan;
    if (plan->used < plan->size) {
        qn_planes_clear(modem->spectrum, plan->size);
    }
    for (const qn_bin_run *run = modem->runs; run < modem->runs + modem->run_count; run++) {
        modem->loops->split(data, qn_planes_from(modem->spectrum, run->bin), run->count);
        data += 2 * run->count;
    }
    if (plan->spacing > 0) {
        qn_pilots_place(&modem->pilots, modem->spectrum);
    }
    qn_fft_inverse(modem->fft, modem->spectrum.re, modem->spectrum.im);
    modem->loops->join_scaled(modem->spectrum, (float)(1 / sqrt((double)plan->used)),
                              (float *)(out + plan->prefix), plan->size);
    memcpy(out, out + plan->size, plan->prefix * sizeof *out);
}

qnoise_cf32 *qn_modem_send(qn_modem *modem, const qnoise_cf32 *symbols)
{
    const qn_ofdm_plan *plan = &modem->plan;
    qnoise_cf32 *const start = modem->samples + plan->lead_in;
    qnoise_cf32 *end = start;
    for (size_t symbol = 0; symbol < modem->symbol_count; symbol++) {
        send_symbol(modem, (const float *)(symbols + symbol * plan->data_count), end);
        end += plan->prefix + plan->size;
    }
    memcpy(modem->samples, end - plan->lead_in, plan->lead_in * sizeof *end);
    memcpy(end, start, plan->offset * sizeof *end);
    return modem->samples;
}

size_t qn_modem_window(const qn_modem *modem, size_t symbol)
{
    const qn_ofdm_plan *plan = &modem->plan;
    return plan->lead_in + symbol * (plan->prefix + plan->size) + plan->prefix + plan->offset;
}

void qn_modem_transform(qn_modem *modem, const qnoise_cf32 *window)
{
    const qn_ofdm_plan *plan = &modem->plan;
    const float factor = (float)(sqrt((double)plan->used) / (double)plan->size);
    modem->loops->split_scaled((const float *)window, factor, LARGEST_SAMPLE, modem->spectrum,
                               plan->size);
    qn_fft_forward(modem->fft, modem->spectrum.re, modem->spectrum.im);
}

void qn_modem_find_response(qn_modem *modem, qn_medium *medium, size_t symbol)
{
    const qn_ofdm_plan *plan = &modem->plan;
    if (plan->spacing > 0) {
        qn_pilots_estimate(&modem->pilots, modem->spectrum, modem->response);
    } else if (modem->moves) {
        modem->interference = plan->from_echoes + qn_moving_response(medium, plan, modem->fft,
                                                                     qn_modem_window(modem, symbol),
                                                                     modem->taps, modem->response);
    }
}

static double present_power(const qn_modem *modem)
{
    double sum = 0;
    for (size_t carrier = 0; carrier < modem->plan.used; carrier++) {
        const size_t bin = qn_carrier_bin(&modem->plan, carrier);
        sum += (double)modem->response.re[bin] * modem->response.re[bin] +
               (double)modem->response.im[bin] * modem->response.im[bin];
    }
    return sum / (double)modem->plan.used + modem->interference;
}

/* A limiter shrinks the signal too, and more so the stronger it is. Pilots have shrunk with it. */
static float limiter_gain(qn_modem *modem)
{
    qn_limiter_gains *limiter = &modem->limiter;
    if (!limiter->is_used || modem->plan.spacing > 0) {
        return 1;
    }
    const double ratio = modem->moves ? present_power(modem) / modem->plan.power : 1;
    const double steps = round(4 * M_LOG2E * qn_log(fmin(fmax(ratio, 1e-9), 1e9)));
    const double step = fmin(fmax(steps, -QN_LIMITER_STEPS), QN_LIMITER_STEPS);
    double *gain = &limiter->gains[(int)step + QN_LIMITER_STEPS];
    if (*gain == 0) {
        /* It was not refused at the mean power. */
        qn_modem_limiter_gain(modem, limiter->kind, limiter->threshold,
                              modem->plan.power * qn_exp(step * M_LN2 / 4), gain);
    }
    return (float)*gain;
}

static void gather(const qn_modem *modem, qn_planes bins, float factor, float *data)
{
    for (const qn_bin_run *run = modem->runs; run < modem->runs + modem->run_count; run++) {
        modem->loops->join_scaled(qn_planes_from(bins, run->bin), factor, data, run->count);
        data += 2 * run->count;
    }
}

void qn_modem_deliver(qn_modem *modem, qn_medium *medium, size_t symbol, qn_symbol_noise known)
{
    float *symbols = (float *)(modem->symbols + symbol * modem->plan.data_count);
    float *gains = (float *)(modem->gains + symbol * modem->plan.data_count);
    gather(modem, modem->spectrum, 1, symbols);
    if (modem->has_gains) {
        gather(modem, modem->response, limiter_gain(modem), gains);
    }
    if (modem->weights.lacks_colour) {
        qn_weights_learn_colour(&modem->weights, modem->plan.size, modem->fft, medium->noise);
    }
    if (modem->is_soft) {
        qn_weigh(&modem->weights, known, symbols, gains);
    }
}

qn_observation qn_modem_observation(const qn_modem *modem)
{
    return (qn_observation){.symbols = modem->symbols,
                            .gains = modem->has_gains ? modem->gains : NULL};
}
