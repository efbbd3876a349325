// A sweep that frees itself.
#ifndef TESTS_SWEEP_SUPPORT_H
#define TESTS_SWEEP_SUPPORT_H

#include <qnoise/ber.h>

#include <memory>

#include "support.h"

using sweep_owner = std::unique_ptr<qnoise_ber_sweep, void (*)(qnoise_ber_sweep *)>;

inline sweep_owner make_sweep(const qnoise_ber_config &config)
{
    qnoise_ber_sweep *sweep = nullptr;
    CHECK_OK(qnoise_ber_create(&config, &sweep));
    return {sweep, qnoise_ber_destroy};
}

#endif
