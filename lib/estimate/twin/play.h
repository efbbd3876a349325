/* A model's noise, from a source. */
#ifndef QN_ESTIMATE_TWIN_PLAY_H
#define QN_ESTIMATE_TWIN_PLAY_H

#include "estimate/wave.h"
#include "noise/model/model.h"

/* Fills the wave, in units of the model's sigma. */
qnoise_status qn_play_model(const qnoise_model *model, uint64_t seed, qn_wave *wave);
qnoise_status qn_play_values(const qn_model_values *values, uint64_t seed, qn_wave *wave);

#endif
