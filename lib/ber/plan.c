#include "ber/plan.h"

#include "base/error.h"
#include "ber/link.h"
#include "ber/rare.h"

#include <qnoise/info.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double LOWEST_EBN0 = -300;
static const double HIGHEST_EBN0 = 900;

/* One Philox block as a keyed hash. */
static uint64_t mix(uint64_t seed, uint64_t value)
{
    uint32_t words[4];
    qnoise_random_bits(seed, 0, QNOISE_DOMAIN_DERIVED_SEED, value, 1, words);
    return (uint64_t)words[1] << 32 | words[0];
}

static uint64_t mix_text(uint64_t seed, const char *text)
{
    do {
        seed = mix(seed, (unsigned char)*text);
    } while (*text++);
    return seed;
}

/* To 12 digits, so that 0.3 is one point whether it was typed or reached in steps of 0.1. */
static uint64_t mix_real(uint64_t seed, double value)
{
    return mix_text(seed, qnoise_format_rounded(value, 12).text);
}

/* Whatever the channel or the demapper would refuse is refused now, not hours into the sweep. */
static qnoise_status check_curve(const qn_ber_plan *plan, const qn_point *point)
{
    if (plan->settings.rare) {
        QN_TRY(qn_rare_check(&plan->settings.config, point));
    }
    qn_link *link = NULL;
    const qnoise_status status = qn_link_create(plan, point, &link);
    qn_link_destroy(link);
    return status;
}

static qnoise_status add_curve(qn_ber_plan *plan, qn_point point)
{
    const qnoise_ber_config *config = &plan->settings.config;
    const double bits_per_symbol =
        point.modulation ? (double)point.layout.frame_bits / (double)point.layout.symbols
                         : config->bits_per_symbol;
    uint64_t seed = mix_text(mix_text(config->seed, point.mod_name), point.code->name);
    seed = config->recording ? seed : mix_real(seed, point.kappa);
    for (size_t i = 0; i < config->ebn0_count; i++) {
        point.ebn0_db = config->ebn0[i];
        QN_TRY(qn_check_range("ebn0", point.ebn0_db, LOWEST_EBN0, HIGHEST_EBN0));
        point.esn0_db = point.ebn0_db + 10 * log10(bits_per_symbol);
        QN_TRY(qnoise_scale_for_snr(point.esn0_db, config->snr_def, point.kappa, 1, &point.scale));
        point.seed = mix_real(seed, point.ebn0_db);
        plan->points[plan->point_count++] = point;
    }
    return point.modulation ? check_curve(plan, &point) : QNOISE_OK;
}

static qnoise_status add_modulation(qn_ber_plan *plan, qn_point point)
{
    const qn_settings *settings = &plan->settings;
    for (size_t code = 0; code < settings->codes.count; code++) {
        QN_TRY(qn_find_code(settings->codes.names[code], &point.code));
        point.layout = qn_lay_out(settings, point.modulation, point.code);
        for (size_t receiver = 0; receiver < settings->receivers.count; receiver++) {
            QN_TRY(qn_find_receiver(settings->receivers.names[receiver], &point.receiver));
            for (size_t kappa = 0; kappa < settings->config.kappa_count; kappa++) {
                point.kappa = settings->kappas[kappa];
                QN_TRY(add_curve(plan, point));
            }
        }
    }
    return QNOISE_OK;
}

/* A setting that no point uses is more likely a mistake than a wish. */
static qnoise_status check_all_is_used(const qn_ber_plan *plan)
{
    const qnoise_ber_config *config = &plan->settings.config;
    bool coded = false;
    bool used[QN_RECEIVER_EXACT + 1] = {false};
    for (size_t i = 0; i < plan->point_count; i++) {
        coded |= plan->points[i].code->family != NULL;
        used[plan->points[i].receiver] = true;
    }
    if (plan->settings.interleaved && !coded) {
        return QN_REFUSE("an interleaver needs a code");
    }
    if (config->threshold > 0 && !used[QN_RECEIVER_CLIP] && !used[QN_RECEIVER_BLANK]) {
        return QN_REFUSE("threshold needs the receiver clip or blank");
    }
    if (!isnan(config->receiver_kappa) && !used[QN_RECEIVER_EXACT]) {
        return QN_REFUSE("receiver_kappa needs the receiver exact");
    }
    return QNOISE_OK;
}

qnoise_status qn_ber_plan_init(qn_ber_plan *plan, const qnoise_ber_config *config)
{
    const char *isa = NULL;
    const qn_settings *settings = &plan->settings;
    QN_TRY(qnoise_isa_in_use(&isa));
    QN_TRY(qn_settings_init(&plan->settings, config));
    config = &settings->config;
    plan->modulations = calloc(settings->mods.count, sizeof *plan->modulations);
    plan->points = calloc(settings->mods.count * settings->codes.count * settings->receivers.count *
                              config->kappa_count * config->ebn0_count,
                          sizeof *plan->points);
    if (!plan->modulations || !plan->points) {
        return QN_OUT_OF_MEMORY();
    }
    if (config->sps > 1) {
        qn_pulse_init(&plan->pulse, config->sps, config->rolloff);
    }
    for (size_t mod = 0; mod < settings->mods.count; mod++) {
        qn_point point = {.mod_name = settings->mods.names[mod]};
        if (!config->link) {
            QN_TRY(qn_modulation_init(&plan->modulations[mod], point.mod_name));
            point.modulation = &plan->modulations[mod];
        }
        QN_TRY(add_modulation(plan, point));
    }
    return check_all_is_used(plan);
}

void qn_ber_plan_free(qn_ber_plan *plan)
{
    qn_settings_free(&plan->settings);
    free(plan->modulations);
    free(plan->points);
}
