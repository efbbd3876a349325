#include "estimate/twin/play.h"

#include "base/error.h"
#include "base/sizes.h"

#include <qnoise/source.h>

#include <math.h>

enum { BLOCK = 2048 };

qnoise_status qn_play_model(const qnoise_model *model, uint64_t seed, qn_wave *wave)
{
    qnoise_source_config config = qnoise_source_defaults();
    config.noise.model = model;
    config.scale = sqrt((double)wave->width);
    config.scale_is_given = true;
    config.seed = seed;
    qnoise_source *source = NULL;
    QN_TRY(qnoise_source_create(&config, &source));
    if (wave->width == 1) {
        qnoise_source_fill_f32(source, wave->planes[0], wave->count);
    }
    for (size_t done = 0; wave->width == 2 && done < wave->count; done += BLOCK) {
        float pairs[2 * BLOCK];
        const size_t count = qn_smaller(BLOCK, wave->count - done);
        qnoise_source_fill_cf32(source, (qnoise_cf32 *)pairs, count);
        for (size_t i = 0; i < count; i++) {
            wave->planes[0][done + i] = pairs[2 * i];
            wave->planes[1][done + i] = pairs[2 * i + 1];
        }
    }
    qnoise_source_destroy(source);
    qn_wave_clip(wave, (float)QN_LARGEST_WAVE_VALUE, wave);
    return QNOISE_OK;
}

qnoise_status qn_play_values(const qn_model_values *values, uint64_t seed, qn_wave *wave)
{
    qnoise_model *model = NULL;
    QN_TRY(qn_model_create(values, &model));
    const qnoise_status status = qn_play_model(model, seed, wave);
    qn_model_release(model);
    return status;
}
