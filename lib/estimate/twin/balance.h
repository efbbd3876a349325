/* A model's noise is circular until its last step, which gives I and Q their sizes and their
 * correlation. This undoes that step on a recording. */
#ifndef QN_ESTIMATE_TWIN_BALANCE_H
#define QN_ESTIMATE_TWIN_BALANCE_H

#include "estimate/wave.h"
#include "noise/recipe.h"

/* Makes a complex wave circular, and sets the recipe's balance and rho. If I and Q differ in their
 * spectra too, Q is given I's. `is_altered` is set if anything was done. */
qnoise_status qn_even_out(qn_wave *wave, qn_recipe *recipe, bool *is_altered);

/* Undoes the recipe's balance and rho. */
void qn_unmix(qn_wave *wave, const qn_recipe *recipe);

#endif
