/* What `qnoise fit` prints. */
#ifndef APPS_FIT_REPORT_H
#define APPS_FIT_REPORT_H

#include <qnoise/model_fit.h>

typedef struct {
    bool is_complex;
    qnoise_fit_result fit;
    qnoise_law_ranking ranking; /* empty unless a law or a model was asked for */
    const qnoise_model *model;  /* the one that was made or matched, or NULL */
    qnoise_model_match match;
    const char *model_path;
} findings;

void print_fit_table(const findings *found);
void print_fit_json(const findings *found);

#endif
