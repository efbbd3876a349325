/* The FFT of sizes whose prime factors are at most 7. */
#ifndef QN_DSP_STOCKHAM_H
#define QN_DSP_STOCKHAM_H

#include "dsp/passes.h"

enum { QN_MOST_PASSES = 24 };

typedef struct {
    const qn_pass_kernels *kernels;
    qn_planes work;
    size_t pass_count;
    qn_pass passes[QN_MOST_PASSES];
} qn_stockham;

bool qn_stockham_takes(size_t size);

/* Release the plan whether or not this succeeds. */
qnoise_status qn_stockham_init(qn_stockham *plan, size_t size, size_t batch);
void qn_stockham_release(qn_stockham *plan);

void qn_stockham_run(const qn_stockham *plan, qn_planes data);

#endif
