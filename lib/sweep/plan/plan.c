#include "sweep/plan/plan.h"

#include "base/error.h"
#include "link/catalogue.h"
#include "link/modulation.h"
#include "sweep/worker.h"

#include <qnoise/info.h>

#include <math.h>
#include <stdlib.h>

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
static qnoise_status check_curve(const qn_point *point)
{
    qn_worker worker = {0};
    const qnoise_status status = qn_worker_move_to(&worker, point);
    qn_worker_close(&worker);
    return status;
}

static qnoise_status add_curve(qn_ber_plan *plan, qn_point point)
{
    const qnoise_ber_config *config = point.config;
    QN_TRY(qn_choose_stages(&point));
    QN_TRY(point.link->lay_out(&point));
    uint64_t seed = mix_text(config->seed, point.mod_name);
    seed = mix_text(seed, config->link ? "none" : point.code_name);
    seed = config->recording ? seed : mix_real(seed, point.kappa);
    for (size_t i = 0; i < config->ebn0_count; i++) {
        point.ebn0_db = config->ebn0[i];
        point.esn0_db = point.ebn0_db + 10 * log10(point.bits_per_symbol);
        QN_TRY(qnoise_scale_for_snr(point.esn0_db, config->snr_def, point.kappa, 1, &point.scale));
        point.seed = mix_real(seed, point.ebn0_db);
        plan->points[plan->point_count++] = point;
    }
    return check_curve(&point);
}

static qnoise_status add_modulation(qn_ber_plan *plan, qn_point point)
{
    const qn_settings *settings = &plan->settings;
    for (size_t code = 0; code < settings->codes.count; code++) {
        point.code_name = point.config->link ? "" : settings->codes.names[code];
        for (size_t receiver = 0; receiver < settings->receivers.count; receiver++) {
            point.receiver_name = point.config->link ? "" : settings->receivers.names[receiver];
            for (size_t kappa = 0; kappa < settings->config.kappa_count; kappa++) {
                point.kappa = point.config->kappa[kappa];
                QN_TRY(add_curve(plan, point));
            }
        }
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
    for (size_t mod = 0; mod < settings->mods.count; mod++) {
        qn_point point = {.config = config, .mod_name = settings->mods.names[mod]};
        if (!config->link) {
            QN_TRY(qn_modulation_init(&plan->modulations[mod], point.mod_name));
            point.modulation = &plan->modulations[mod];
        }
        QN_TRY(add_modulation(plan, point));
    }
    return qn_check_all_is_used(plan->points, plan->point_count);
}

void qn_ber_plan_free(qn_ber_plan *plan)
{
    qn_settings_free(&plan->settings);
    free(plan->modulations);
    free(plan->points);
}
