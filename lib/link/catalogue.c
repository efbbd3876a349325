#include "link/catalogue.h"

#include "base/error.h"
#include "link/modulation.h"
#include "link/stages.h"

#include <math.h>
#include <string.h>

static const qn_receiver hard = {.name = "hard",
                                 .summary = "the nearest point, and hard decisions for a decoder",
                                 .soft_values = QNOISE_LLR_HARD};
static const qn_receiver gaussian = {.name = "gaussian",
                                     .summary = "soft values that assume Gaussian noise",
                                     .soft_values = QNOISE_LLR_GAUSSIAN};
static const qn_receiver exact = {.name = "exact",
                                  .summary = "soft values from the likelihood of the noise's law",
                                  .soft_values = QNOISE_LLR_EXACT};

static const qn_receiver *const receivers[] = {&hard,
                                               &gaussian,
                                               &qn_clipping_receiver,
                                               &qn_blanking_receiver,
                                               &exact,
                                               &qn_tracking_receiver,
                                               &qn_iterative_receiver};

const char *qnoise_ber_receiver_name(size_t index)
{
    return index < QN_LENGTH(receivers) ? receivers[index]->name : NULL;
}

const char *qnoise_ber_receiver_summary(size_t index)
{
    return index < QN_LENGTH(receivers) ? receivers[index]->summary : NULL;
}

qnoise_status qn_choose_stages(qn_point *point)
{
    if (point->config->link) {
        point->link = &qn_own_link;
        return point->link->lay_out(point);
    }
    point->link = strcmp(point->config->method, "rare") == 0 ? &qn_rare_link : &qn_chain_link;
    point->waveform = point->config->ofdm.size > 0 ? &qn_ofdm : &qn_single_carrier;
    if (point->waveform != &qn_ofdm && strcmp(point->config->csi, "pilots") == 0) {
        return QN_REFUSE("csi pilots needs ofdm");
    }
    const char *names[QN_LENGTH(receivers)];
    for (size_t i = 0; i < QN_LENGTH(receivers); i++) {
        names[i] = receivers[i]->name;
    }
    size_t index = 0;
    QN_TRY(qn_choose("receiver", point->receiver_name, names, QN_LENGTH(names), &index));
    point->receiver = receivers[index];
    return point->link->lay_out(point);
}

qnoise_status qn_study_noise(qn_point *point, const qn_point *curves, size_t count, size_t stride)
{
    if (!point->receiver || !point->receiver->study) {
        return QNOISE_OK;
    }
    for (const qn_point *other = curves; other < curves + count; other += stride) {
        if (other->receiver == point->receiver && other->modulation == point->modulation &&
            other->dist == point->dist) {
            point->study = other->study;
            return QNOISE_OK;
        }
    }
    QN_TRY(point->receiver->study(point, &point->study));
    point->owns_study = true;
    return QNOISE_OK;
}

void qn_forget_study(const qn_point *point)
{
    if (point->owns_study) {
        point->receiver->forget(point->study);
    }
}

qnoise_status qn_check_all_is_used(const qn_point *points, size_t count)
{
    const qnoise_ber_config *config = points->config;
    bool coded = false;
    bool sized = config->link != NULL;
    bool limited = false;
    bool assumes_a_law = false;
    for (const qn_point *point = points; !config->link && point < points + count; point++) {
        coded |= point->code != NULL;
        sized |= !point->code || !point->code->has_own_size;
        limited |= point->receiver->receive == qn_clipping_receiver.receive;
        assumes_a_law |= point->receiver->soft_values == QNOISE_LLR_EXACT ||
                         point->receiver == &qn_iterative_receiver;
    }
    if (strcmp(config->interleaver, "none") != 0 && !coded) {
        return QN_REFUSE("an interleaver needs a code");
    }
    if (config->threshold > 0 && !limited) {
        return QN_REFUSE("threshold needs the receiver clip or blank");
    }
    if (points->assumed != points->dist && !assumes_a_law) {
        return QN_REFUSE("%s needs the receiver exact, or another that assumes a law",
                         config->receiver_law ? "receiver_law" : "receiver_kappa");
    }
    if (config->frame_bits != qnoise_ber_defaults().frame_bits && !sized) {
        return QN_REFUSE("frame_bits does not apply to %s, which has its own size",
                         points->code_name);
    }
    return QNOISE_OK;
}

double qn_exact_rate(const qn_point *point)
{
    return point->waveform && !point->code ? point->waveform->exact_rate(point) : NAN;
}

double qn_rough_log_rate(const qn_point *point)
{
    const double half_gap = point->modulation ? point->modulation->half_gap : 1;
    return log(qn_dist_sf(point->dist, half_gap / (point->scale * M_SQRT1_2)));
}
