#include "link/catalogue.h"

#include "base/error.h"
#include "code/code.h"
#include "link/modulation.h"
#include "link/stages.h"

#include <qnoise/dist.h>

#include <math.h>
#include <string.h>

static const qn_receiver hard = {.name = "hard",
                                 .summary = "the nearest point, and hard decisions for a decoder",
                                 .soft_values = QNOISE_LLR_HARD};
static const qn_receiver gaussian = {.name = "gaussian",
                                     .summary = "soft values that assume Gaussian noise",
                                     .soft_values = QNOISE_LLR_GAUSSIAN};
static const qn_receiver exact = {.name = "exact",
                                  .summary = "soft values from the coupled Gaussian's likelihood",
                                  .soft_values = QNOISE_LLR_EXACT};

static const qn_receiver *const receivers[] = {&hard, &gaussian, &qn_clipping_receiver,
                                               &qn_blanking_receiver, &exact};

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
        return QNOISE_OK;
    }
    point->link = strcmp(point->config->method, "rare") == 0 ? &qn_rare_link : &qn_chain_link;
    point->waveform = &qn_single_carrier;
    QN_TRY(qn_find_code(point->code_name, &point->code));
    const char *names[QN_LENGTH(receivers)];
    for (size_t i = 0; i < QN_LENGTH(receivers); i++) {
        names[i] = receivers[i]->name;
    }
    size_t index = 0;
    QN_TRY(qn_choose("receiver", point->receiver_name, names, QN_LENGTH(names), &index));
    point->receiver = receivers[index];
    return QNOISE_OK;
}

qnoise_status qn_check_all_is_used(const qn_point *points, size_t count)
{
    const qnoise_ber_config *config = points->config;
    bool coded = false;
    bool limited = false;
    bool assumes_a_law = false;
    for (const qn_point *point = points; !config->link && point < points + count; point++) {
        coded |= point->code->family != NULL;
        limited |= point->receiver->receive == qn_clipping_receiver.receive;
        assumes_a_law |= point->receiver == &exact;
    }
    if (strcmp(config->interleaver, "none") != 0 && !coded) {
        return QN_REFUSE("an interleaver needs a code");
    }
    if (config->threshold > 0 && !limited) {
        return QN_REFUSE("threshold needs the receiver clip or blank");
    }
    if (!isnan(config->receiver_kappa) && !assumes_a_law) {
        return QN_REFUSE("receiver_kappa needs the receiver exact");
    }
    return QNOISE_OK;
}

double qn_exact_rate(const qn_point *point)
{
    return point->waveform && !point->code->family ? point->waveform->exact_rate(point) : NAN;
}

/* The chance that noise carries a symbol past one neighbour. */
double qn_rough_log_rate(const qn_point *point)
{
    const double half_gap = point->modulation ? point->modulation->half_gap : 1;
    return log(qnoise_sf(half_gap, point->kappa, 0, point->scale * M_SQRT1_2));
}
