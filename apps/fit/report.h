/* A fit on stdout. */
#ifndef APPS_FIT_REPORT_H
#define APPS_FIT_REPORT_H

#include <qnoise/fit.h>

void print_fit_table(const qnoise_fit_result *fit, bool is_complex);
void print_fit_json(const qnoise_fit_result *fit, bool is_complex);

#endif
