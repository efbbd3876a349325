#include "base/dispatch.h"

#include "base/error.h"

#include <qnoise/info.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const isa_names[QN_ISA_COUNT] = {"generic", "avx2", "avx512", "neon"};

static pthread_once_t choice_once = PTHREAD_ONCE_INIT;
static qn_isa chosen = QN_ISA_GENERIC;
static char requested[64];

bool qn_isa_runs_here(qn_isa isa)
{
#if defined(__x86_64__)
    if (isa == QN_ISA_AVX2) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    }
    if (isa == QN_ISA_AVX512) {
        return qn_isa_runs_here(QN_ISA_AVX2) && __builtin_cpu_supports("avx512f") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512vl");
    }
#elif defined(__aarch64__)
    if (isa == QN_ISA_NEON) {
        return true;
    }
#endif
    return isa == QN_ISA_GENERIC;
}

static void choose(void)
{
    const char *setting = getenv("QNOISE_ISA");
    snprintf(requested, sizeof requested, "%s", setting ? setting : "");
    for (qn_isa isa = QN_ISA_GENERIC; isa < QN_ISA_COUNT; isa++) {
        if (qn_isa_runs_here(isa) && (!requested[0] || strcmp(requested, isa_names[isa]) == 0)) {
            chosen = isa;
        }
    }
}

qn_isa qn_isa_in_use(void)
{
    pthread_once(&choice_once, choose);
    return chosen;
}

const char *qnoise_isa_available(size_t index)
{
    for (qn_isa isa = QN_ISA_GENERIC; isa < QN_ISA_COUNT; isa++) {
        if (qn_isa_runs_here(isa) && index-- == 0) {
            return isa_names[isa];
        }
    }
    return NULL;
}

qnoise_status qnoise_isa_in_use(const char **name)
{
    *name = isa_names[qn_isa_in_use()];
    if (!requested[0]) {
        return QNOISE_OK;
    }
    const char *available[QN_ISA_COUNT];
    size_t count = 0;
    while (count < QN_ISA_COUNT && (available[count] = qnoise_isa_available(count))) {
        count++;
    }
    size_t index = 0;
    return qn_choose("on this CPU, QNOISE_ISA", requested, available, count, &index);
}

const char *qnoise_version(void)
{
    return QNOISE_VERSION;
}
