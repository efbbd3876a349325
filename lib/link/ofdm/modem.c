#include "link/ofdm/modem.h"

#include "base/error.h"
#include "base/memory.h"
#include "link/ofdm/known.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Samples are held within this, so that no sum in a transform overflows. */
static const float LARGEST_SAMPLE = 1e30F;

/* The most that a law's mean level counts for, where it is mostly rare impulses. */
static const double USUAL_LEVEL = 10;

static qnoise_status open_limiter(qn_modem *modem)
{
    const qn_point *point = modem->point;
    const bool clips = point->receiver == &qn_clipping_receiver;
    modem->limits = clips || point->receiver == &qn_blanking_receiver;
    return modem->limits ? qn_ofdm_limiter_init(&modem->limiter, point,
                                                clips ? QNOISE_LIMITER_CLIP : QNOISE_LIMITER_BLANK,
                                                point->config->threshold, modem->plan.power)
                         : QNOISE_OK;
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
    modem->spare = qn_allocate_aligned(plan->size, sizeof(qnoise_cf32));
    if (!modem->runs || !modem->spare || !modem->spectrum.re || !modem->response.re ||
        !modem->taps || !modem->samples || !modem->symbols || !modem->gains) {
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
    modem->has_gains = modem->is_soft || modem->limits || plan->spacing > 0 || plan->span > 0 ||
                       qn_has_gain(config);
    const double level = point->dist->mean_level;
    modem->usual_noise =
        point->scale * point->scale * (point->dist->gaussian ? level : fmin(level, USUAL_LEVEL));
    modem->response_gain = 1;
    modem->interference = plan->from_echoes + plan->from_motion;
    qn_fixed_response(config, plan, modem->fft, modem->response);
    if (plan->spacing > 0) {
        QN_TRY(qn_pilots_open(&modem->pilots, plan,
                              (modem->usual_noise + modem->interference) / plan->power));
    }
    return modem->is_soft ? qn_weights_open(&modem->weights, point, plan, modem->pilots.errors)
                          : QNOISE_OK;
}

qnoise_status qn_modem_keep_quieter(qn_modem *modem)
{
    modem->compares = modem->has_gains = true;
    return modem->is_soft
               ? QNOISE_OK
               : qn_weights_open(&modem->weights, modem->point, &modem->plan, modem->pilots.errors);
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
    free(modem->spare);
}

/* Steps of the golden ratio visit all turns evenly. */
static size_t turn_of(const qn_modem *modem, uint64_t packet)
{
    const qn_layout *layout = &modem->point->layout;
    const uint64_t fraction = packet * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    const bool is_full = layout->packet.symbols == layout->packet_frames * layout->symbols;
    return is_full ? 0 : (size_t)(fraction * modem->plan.data_count >> 32);
}

/* Moves each of a symbol's values `turn` places up, around the end. */
static void rotate(const qn_modem *modem, qnoise_cf32 *values, size_t turn)
{
    const size_t rest = modem->plan.data_count - turn;
    if (turn > 0 && rest > 0) {
        memcpy(modem->spare, values + rest, turn * sizeof *values);
        memmove(values + turn, values, rest * sizeof *values);
        memcpy(values, modem->spare, turn * sizeof *values);
    }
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

qnoise_cf32 *qn_modem_send(qn_modem *modem, qnoise_cf32 *symbols, uint64_t packet)
{
    const qn_ofdm_plan *plan = &modem->plan;
    qnoise_cf32 *const start = modem->samples + plan->lead_in;
    qnoise_cf32 *end = start;
    modem->turn = turn_of(modem, packet);
    for (size_t symbol = 0; symbol < modem->symbol_count; symbol++) {
        rotate(modem, symbols + symbol * plan->data_count, modem->turn);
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

static void transform_limited(qn_modem *modem, qnoise_limiter kind, double threshold,
                              const qnoise_cf32 *window)
{
    qnoise_limit_cf32(kind, threshold, window, modem->spare, modem->plan.size, NULL);
    qn_modem_transform(modem, modem->spare);
}

double qn_modem_limit(qn_modem *modem, qn_ofdm_limiter *limiter, qn_medium *medium, size_t symbol)
{
    const qnoise_cf32 *window = medium->samples + qn_modem_window(modem, symbol);
    const bool estimates = modem->plan.spacing > 0;
    qn_limit limit = qn_limit_for(limiter, modem->plan.power);
    if (modem->moves) {
        /* Pilots tell the power behind clipping, which cannot take a strong symbol away. */
        if (estimates) {
            transform_limited(modem, QNOISE_LIMITER_CLIP, limit.threshold, window);
        }
        qn_modem_find_response(modem, medium, symbol);
        limit = qn_limit_for(limiter, present_power(modem));
    }
    transform_limited(modem, limiter->kind, limit.threshold, window);
    if (estimates) {
        qn_modem_find_response(modem, medium, symbol);
    }
    return limit.gain;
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
        gather(modem, modem->response, (float)modem->response_gain, gains);
    }
    if (modem->weights.lacks_colour) {
        qn_weights_learn_colour(&modem->weights, modem->plan.size, modem->fft, medium->noise);
    }
    if (modem->compares) {
        qn_modem_transform(modem, medium->samples + qn_modem_window(modem, symbol));
        gather(modem, modem->spectrum, 1, (float *)modem->spare);
        qn_choose_quieter(&modem->weights, known, symbols, (const float *)modem->spare, gains);
    }
    if (modem->is_soft) {
        qn_weigh(&modem->weights, known, symbols, gains);
    }
    rotate(modem, (qnoise_cf32 *)symbols, modem->plan.data_count - modem->turn);
    if (modem->has_gains) {
        rotate(modem, (qnoise_cf32 *)gains, modem->plan.data_count - modem->turn);
    }
}

qn_observation qn_modem_observation(const qn_modem *modem)
{
    return (qn_observation){.symbols = modem->symbols,
                            .gains = modem->has_gains ? modem->gains : NULL};
}
