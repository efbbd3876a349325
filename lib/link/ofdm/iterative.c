/* The receiver that estimates the impulses and the symbols in turn, around the OFDM waveform. */
#include "base/error.h"
#include "base/memory.h"
#include "link/modulation.h"
#include "link/ofdm/modem.h"

#include <qnoise/ofdm_receiver.h>

#include <math.h>
#include <stdlib.h>

typedef struct {
    qn_modem *modem;
    qnoise_iterative *receiver;
    float unitary;     /* from the modem's spectrum to that of a unitary transform */
    qn_planes sent;    /* by bins: a pilot's value, and 1 elsewhere */
    qn_planes product; /* of that and the response */
    qnoise_cf32 *response, *values;
    qn_ofdm_limiter blanking; /* before the pilots are first read */
} iteration;

/* To the receiver, what the channel leaks or hides is more noise in the background. */
static double background(const qn_modem *modem)
{
    const qn_ofdm_plan *plan = &modem->plan;
    double leaked = modem->interference;
    for (size_t carrier = 0; plan->spacing > 0 && carrier < plan->used; carrier++) {
        leaked += plan->power * modem->pilots.errors[carrier] / (double)plan->used;
    }
    const qn_point *point = modem->point;
    const double scale =
        qn_sample_scale(point) / (point->assumed == point->dist ? 1 : point->law_scale);
    return sqrt(scale * scale + leaked);
}

static qnoise_status create_receiver(iteration *self)
{
    const qn_point *point = self->modem->point;
    const qn_ofdm_plan *plan = &self->modem->plan;
    uint8_t *carriers = calloc(plan->size, 1);
    if (!carriers) {
        return QN_OUT_OF_MEMORY();
    }
    for (size_t carrier = 0; carrier < plan->used; carrier++) {
        carriers[qn_carrier_bin(plan, carrier)] =
            qn_is_pilot(plan, carrier) ? QNOISE_CARRIER_PILOT : QNOISE_CARRIER_DATA;
    }
    qnoise_iterative_config config = qnoise_iterative_defaults();
    config.size = plan->size;
    config.carriers = carriers;
    config.points = point->modulation->points;
    config.point_count = point->modulation->order;
    config.law = point->assumed->config;
    config.kappa = point->assumed->kappa;
    config.iq = qn_ofdm_pairing(point);
    config.scale = background(self->modem);
    const qnoise_status status = qnoise_iterative_create(&config, &self->receiver);
    free(carriers);
    return status;
}

static qnoise_status open_iteration(void *state, const qn_point *point, void *waveform)
{
    iteration *self = state;
    if (point->waveform != &qn_ofdm) {
        return QN_REFUSE("the receiver iterative needs ofdm");
    }
    qn_modem *modem = self->modem = waveform;
    const qn_ofdm_plan *plan = &modem->plan;
    self->unitary = (float)sqrt((double)plan->size / (double)plan->used);
    self->sent = qn_planes_allocate(plan->size);
    self->product = qn_planes_allocate(plan->size);
    self->response = qn_allocate_aligned(plan->size, sizeof(qnoise_cf32));
    self->values = qn_allocate_aligned(plan->size, sizeof(qnoise_cf32));
    if (!self->sent.re || !self->product.re || !self->response || !self->values) {
        return QN_OUT_OF_MEMORY();
    }
    QN_TRY(create_receiver(self));
    /* It takes the noise as white, and may spread it to carriers that had little. */
    QN_TRY(qn_noise_is_coloured(point) ? qn_modem_keep_quieter(modem) : QNOISE_OK);
    for (size_t bin = 0; bin < plan->size; bin++) {
        self->sent.re[bin] = 1;
    }
    if (plan->spacing > 0) {
        qn_pilots_place(&modem->pilots, self->sent);
        QN_TRY(qn_ofdm_limiter_init(&self->blanking, point, QNOISE_LIMITER_BLANK, 0, plan->power));
    }
    return QNOISE_OK;
}

static void close_iteration(void *state)
{
    iteration *self = state;
    qnoise_iterative_destroy(self->receiver);
    free(self->sent.re);
    free(self->product.re);
    free(self->response);
    free(self->values);
}

/* Replaces the modem's spectrum, and returns the power of the noise that is left on it. */
static double clean(iteration *self, const qnoise_cf32 *window, double response_gain)
{
    qn_modem *modem = self->modem;
    const size_t size = modem->plan.size;
    float variance = 0;
    modem->loops->multiply(modem->response, self->sent, self->product, size);
    modem->loops->join_scaled(self->product, (float)(self->unitary / response_gain),
                              (float *)self->response, size);
    qnoise_iterative_run(self->receiver, window, self->response, NULL, self->values, &variance);
    modem->loops->split_scaled((const float *)self->values, 1 / self->unitary, 1e30F,
                               modem->spectrum, size);
    return variance / ((double)self->unitary * self->unitary);
}

/* The pilots are first read behind blanking, and again after each cleaning. */
static double clean_and_estimate(iteration *self, qn_medium *medium, size_t symbol,
                                 const qnoise_cf32 *window)
{
    qn_modem *modem = self->modem;
    clean(self, window, fmax(qn_modem_limit(modem, &self->blanking, medium, symbol), 0.1));
    qn_modem_find_response(modem, medium, symbol);
    const double noise = clean(self, window, 1);
    qn_modem_find_response(modem, medium, symbol);
    return noise;
}

static qn_observation receive(void *state, qn_medium *medium)
{
    iteration *self = state;
    qn_modem *modem = self->modem;
    const bool is_white = !qn_noise_is_coloured(modem->point);
    for (size_t symbol = 0; symbol < modem->symbol_count; symbol++) {
        const qnoise_cf32 *window = medium->samples + qn_modem_window(modem, symbol);
        qn_symbol_noise left = {.is_certain = is_white};
        if (modem->plan.spacing > 0) {
            left.noise = clean_and_estimate(self, medium, symbol, window);
        } else {
            qn_modem_find_response(modem, medium, symbol);
            left.noise = clean(self, window, 1);
        }
        qn_modem_deliver(modem, medium, symbol, left);
    }
    return qn_modem_observation(modem);
}

const qn_receiver qn_iterative_receiver = {
    .name = "iterative",
    .summary = "for OFDM: estimates the impulses and the symbols in turn, from the noise's law",
    .soft_values = QNOISE_LLR_GAUSSIAN,
    .state_size = sizeof(iteration),
    .open = open_iteration,
    .close = close_iteration,
    .receive = receive,
};
