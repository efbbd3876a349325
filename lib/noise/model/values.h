/* What a model holds. */
#ifndef QN_NOISE_MODEL_VALUES_H
#define QN_NOISE_MODEL_VALUES_H

#include "noise/recipe.h"

#include <qnoise/law.h>

/* The noise is scale (law_scale x + tones), where x has the law at scale 1 and follows the recipe.
 */
typedef struct {
    qnoise_law_config law;
    double law_kappa; /* 0 unless the law is the coupled Gaussian */
    double law_scale;
    bool independent_iq;
    qn_recipe recipe;

    /* Of the recording. Its kappa and scale are the coupled Gaussian's fit, as in a replay. */
    double kappa, scale, loc, loc2;
    double sample_rate; /* Hz, or 0 if it is not known */
    uint64_t samples;
} qn_model_values;

#endif
