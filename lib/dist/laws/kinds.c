#include "dist/laws/kind.h"

static const qn_law_kind *const kinds[QNOISE_LAW_COUNT] = {
    [QNOISE_LAW_COUPLED] = &qn_coupled_kind,
    [QNOISE_LAW_CLASS_A] = &qn_class_a_kind,
    [QNOISE_LAW_BERNOULLI] = &qn_bernoulli_kind,
    [QNOISE_LAW_STABLE] = &qn_stable_kind,
    [QNOISE_LAW_K] = &qn_k_kind,
    [QNOISE_LAW_MIXTURE] = &qn_mixture_kind,
};

const qn_law_kind *qn_kind_of(const qn_dist *dist)
{
    return kinds[dist->config.law];
}
