#include "base/convert.h"

#include "base/sizes.h"

#include <volk/volk.h>

#include <pthread.h>

enum { ZEROS = 1024 };

/* VOLK picks a kernel's code at its first call, and takes no lock for that. */
static void make_first_calls(void)
{
    volk_8i_s32f_convert_32f(NULL, NULL, 1, 0);
    volk_16i_s32f_convert_32f(NULL, NULL, 1, 0);
    volk_32f_s32f_convert_8i(NULL, NULL, 1, 0);
    volk_32f_s32f_convert_16i(NULL, NULL, 1, 0);
    volk_32f_x2_interleave_32fc(NULL, NULL, NULL, 0);
}

static void prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_first_calls);
}

void qn_floats_from_integers(const void *integers, size_t size, size_t count, float *floats)
{
    prepare();
    if (size == 1) {
        volk_8i_s32f_convert_32f(floats, integers, 0x1p7F, (unsigned)count);
    } else {
        volk_16i_s32f_convert_32f(floats, integers, 0x1p15F, (unsigned)count);
    }
}

void qn_integers_from_floats(const float *floats, size_t count, size_t size, void *integers)
{
    prepare();
    if (size == 1) {
        volk_32f_s32f_convert_8i(integers, floats, 0x1p7F, (unsigned)count);
    } else {
        volk_32f_s32f_convert_16i(integers, floats, 0x1p15F, (unsigned)count);
    }
}

void qn_pairs_from_reals(const float *reals, size_t count, float *pairs)
{
    static const float zeros[ZEROS];
    prepare();
    for (size_t done = 0; done < count; done += ZEROS) {
        volk_32f_x2_interleave_32fc((lv_32fc_t *)pairs + done, reals + done, zeros,
                                    (unsigned)qn_at_most(count - done, ZEROS));
    }
}
