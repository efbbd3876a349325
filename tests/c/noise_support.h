// Sources on a chosen instruction set, and on chosen bits.
#ifndef TESTS_NOISE_SUPPORT_H
#define TESTS_NOISE_SUPPORT_H

#include <qnoise/source.h>

extern "C" {
#include "noise/source.h"
}

#include <memory>

#include "support.h"

using owned_source = std::unique_ptr<qnoise_source, decltype(&qnoise_source_destroy)>;

inline std::vector<qn_isa> available_isas()
{
    std::vector<qn_isa> isas;
    for (int isa = 0; isa < QN_ISA_COUNT; isa++) {
        if (qn_isa_runs_here(static_cast<qn_isa>(isa))) {
            isas.push_back(static_cast<qn_isa>(isa));
        }
    }
    return isas;
}

inline qnoise_source_config shaped(double kappa, double scale = 1)
{
    qnoise_source_config config = qnoise_source_defaults();
    config.kappa = kappa;
    config.scale = scale;
    return config;
}

inline owned_source make_source(const qnoise_source_config &config, qn_isa isa = qn_isa_in_use())
{
    qnoise_source *source = nullptr;
    CHECK_OK(qnoise_source_create(&config, &source));
    qn_source_use_isa(source, isa);
    return {source, qnoise_source_destroy};
}

// The formula of the papers, in long double.
inline long double exact_radius(long double log_u, long double kappa)
{
    return sqrtl(kappa == 0 ? -2 * log_u : expm1l(-2 * kappa * log_u) / kappa);
}

#endif
