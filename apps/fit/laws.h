/* The fitted laws, on stdout. */
#ifndef FIT_LAWS_H
#define FIT_LAWS_H

#include <qnoise/law_fit.h>

void print_ranking_table(const qnoise_law_ranking *ranking);

/* Such as "--law stable --alpha 1.8 --scale 1", with no newline. */
void print_law_options(const qnoise_law_fit *fit);

/* Whole lines of an object, each ending in a comma: the best law, its parameters, and all. */
void print_ranking_json(const qnoise_law_ranking *ranking);

/* An object, with no newline. */
void print_tail_json(const qnoise_tail_check *check);

#endif
