/* From a sketch to the recipe that a source plays. */
#ifndef QN_ESTIMATE_TWIN_TRANSCRIBE_H
#define QN_ESTIMATE_TWIN_TRANSCRIBE_H

#include "dist/dist.h"
#include "estimate/twin/sketch.h"
#include "noise/recipe.h"

/* With four spectra, this keeps a model's file under 64 kB. */
enum { QN_MOST_TABLE_POINTS = 600 };

typedef struct {
    double points[QN_SKETCH_SLICES][2 * QN_MOST_TABLE_POINTS];
} qn_tables;

/* Sets the recipe's layers and slices, whose spectra point into `tables`. What could not be heard
 * is left out. */
qnoise_status qn_transcribe(const qn_sketch *sketch, const qn_dist *law, qn_recipe *recipe,
                            qn_tables *tables);

/* To so many significant digits, so that it is short in a file. */
double qn_rounded(double value, int digits);

#endif
