/* Each C file in a kernels/ folder is compiled once for each instruction set, and exports one
 * table of functions:
 *
 *     header:  QN_DECLARE_KERNELS(filter_kernels, qn_filter)
 *     kernel:  const filter_kernels QN_KERNEL(qn_filter) = {...};
 *     caller:  qn_filter_for(qn_isa_in_use())->run(...);
 */
#ifndef QN_BASE_DISPATCH_H
#define QN_BASE_DISPATCH_H

#include <qnoise/status.h>

typedef enum { QN_ISA_GENERIC, QN_ISA_AVX2, QN_ISA_AVX512, QN_ISA_NEON, QN_ISA_COUNT } qn_isa;

bool qn_isa_runs_here(qn_isa isa);

/* Generic if QNOISE_ISA is wrong; qnoise_isa_in_use() reports that. */
qn_isa qn_isa_in_use(void);

#define QN_JOIN_TOKENS(name, isa) name##_##isa
#define QN_JOIN(name, isa) QN_JOIN_TOKENS(name, isa)
#define QN_KERNEL(name) QN_JOIN(name, QN_ISA)

#if defined(__x86_64__)
#define QN_PICK_KERNELS(name, isa)                                                                 \
    ((isa) == QN_ISA_AVX512 ? &name##_avx512                                                       \
     : (isa) == QN_ISA_AVX2 ? &name##_avx2                                                         \
                            : &name##_generic)
#elif defined(__aarch64__)
#define QN_PICK_KERNELS(name, isa) ((isa) == QN_ISA_NEON ? &name##_neon : &name##_generic)
#else
#define QN_PICK_KERNELS(name, isa) ((void)(isa), &name##_generic)
#endif

#define QN_DECLARE_KERNELS(type, name)                                                             \
    extern const type name##_generic, name##_avx2, name##_avx512, name##_neon;                     \
    static inline const type *name##_for(qn_isa isa)                                               \
    {                                                                                              \
        return QN_PICK_KERNELS(name, isa);                                                         \
    }

#endif
