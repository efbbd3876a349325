/* What a fit says about the laws: how each fits a recording, and whether it misses the tail. */
#ifndef QNOISE_LAW_FIT_H
#define QNOISE_LAW_FIT_H

#include <qnoise/law.h>

/* The recording's tail beside a law's, at the level where they differ most among those where chance
 * cannot explain it; or if there is none, at the deepest that the recording can speak for.
 * All is 0 if clipping hides the whole tail. */
typedef struct {
    double level;    /* a distance from loc, of a real sample or of I or Q */
    double observed; /* the share of values beyond it */
    double expected; /* the share that the law gives */
    double db;       /* how much louder the recording is than the law, at the observed share */
    uint64_t missed; /* 1 if the difference is large and not chance, even allowing for clusters */
} qnoise_tail_check;

/* A sentence for people, with the size of the miss. */
typedef struct {
    char text[400];
} qnoise_tail_text;
QNOISE_API qnoise_tail_text qnoise_describe_tail(const qnoise_tail_check *check);

typedef struct {
    /* These mean what they do in qnoise_source_config. All laws share the fit's loc. */
    qnoise_law_config law;
    double kappa;
    double scale;

    /* Of the values in narrow bins, so only differences within one ranking have a meaning. */
    double log_likelihood;
    uint64_t parameter_count; /* of the shape and the scale */

    /* The log-likelihood over the clustering, less a penalty for each parameter (Schwarz's). A law
     * that is 3 behind another is about 20 times less likely. */
    double score;

    qnoise_tail_check tail;
} qnoise_law_fit;

typedef struct {
    const char *name;
    const double *values; /* within the fit */
    size_t count;
    bool is_list;
} qnoise_law_parameter;

/* The parameters that make the fitted law, from index 0 and ending with the scale; then false. */
QNOISE_API bool qnoise_law_fit_parameter(const qnoise_law_fit *fit, size_t index,
                                         qnoise_law_parameter *parameter);

#define QNOISE_MAX_RANKED 12

typedef struct {
    size_t struct_size; /* set by qnoise_law_ranking_empty(); lets later releases add fields */
    double clustering;  /* how many values were counted as one independent value; 1 or more */
    size_t count;
    qnoise_law_fit fits[QNOISE_MAX_RANKED]; /* the best first */
} qnoise_law_ranking;

QNOISE_API void qnoise_law_ranking_init(qnoise_law_ranking *ranking, size_t struct_size);

static inline qnoise_law_ranking qnoise_law_ranking_empty(void)
{
    qnoise_law_ranking ranking;
    qnoise_law_ranking_init(&ranking, sizeof ranking);
    return ranking;
}

#endif
