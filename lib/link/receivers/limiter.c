/* The receivers that limit each sample before the waveform sees it. */
#include "link/stages.h"

typedef struct {
    const qn_point *point;
    void *waveform;
    qnoise_limiter kind;
    double threshold;
} limiter;

static qnoise_status open_limiter(void *state, const qn_point *point, void *waveform)
{
    limiter *self = state;
    const bool clips = point->receiver == &qn_clipping_receiver;
    *self = (limiter){point, waveform, clips ? QNOISE_LIMITER_CLIP : QNOISE_LIMITER_BLANK,
                      point->config->threshold};
    return self->threshold > 0
               ? QNOISE_OK
               : point->waveform->default_threshold(waveform, self->kind, &self->threshold);
}

static qn_observation receive(void *state, qn_medium *medium)
{
    const limiter *self = state;
    qnoise_limit_cf32(self->kind, self->threshold, medium->samples, medium->samples,
                      self->point->layout.packet.samples, NULL);
    return self->point->waveform->receive(self->waveform, medium);
}

const qn_receiver qn_clipping_receiver = {
    .name = "clip",
    .summary = "limits large samples before the matched filter, then as gaussian",
    .soft_values = QNOISE_LLR_GAUSSIAN,
    .state_size = sizeof(limiter),
    .open = open_limiter,
    .receive = receive,
};

const qn_receiver qn_blanking_receiver = {
    .name = "blank",
    .summary = "zeroes large samples before the matched filter, then as gaussian",
    .soft_values = QNOISE_LLR_GAUSSIAN,
    .state_size = sizeof(limiter),
    .open = open_limiter,
    .receive = receive,
};
