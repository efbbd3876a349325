/* What a link feels of noise, as some hundreds of numbers. A twin is noise with the same portrait.
 *
 * Power is taken in several bands and averaged over windows of several lengths. Each trait is the
 * mean logarithm of that power over one range of its quantiles, so it exists for any tail. */
#ifndef QN_ESTIMATE_TWIN_PORTRAIT_PORTRAIT_H
#define QN_ESTIMATE_TWIN_PORTRAIT_PORTRAIT_H

#include "estimate/twin/portrait/bands.h"
#include "estimate/twin/portrait/decoder.h"

enum { QN_MOST_TRAITS = 448 };

typedef enum {
    QN_TRAIT_SAMPLE,   /* single samples, which only the law decides */
    QN_TRAIT_LOUDNESS, /* a geometric mean over a window, so that one spike does not decide it */
    QN_TRAIT_DECODING, /* the power that a coded link needs, for so many windows to fail */
    QN_TRAIT_BAND,     /* behind a filter */
    QN_TRAIT_LIMITED,  /* behind a limiter and then a filter */
} qn_trait_kind;

typedef struct {
    qn_trait_kind kind;
    size_t stage, band; /* of the filter */
    size_t span;        /* the samples in a window */
    double from, to;    /* the shares of windows that are louder: from > to */
} qn_trait;

typedef struct {
    double values[QN_MOST_TRAITS];
} qn_portrait;

typedef struct qn_painter qn_painter;

/* For the traits that `known` samples show, in waves of up to `capacity` samples. A decoder,
 * which stays the caller's, gives its traits in place of those of single samples. */
qnoise_status qn_painter_create(size_t width, size_t known, size_t capacity, qn_decoder *decoder,
                                qn_painter **painter);
void qn_painter_destroy(qn_painter *painter); /* NULL is allowed */

size_t qn_trait_count(const qn_painter *painter);
const qn_trait *qn_trait_at(const qn_painter *painter, size_t index);

/* How many windows of `samples` samples a trait is the mean of. */
double qn_trait_windows(const qn_trait *trait, size_t samples);

/* How far the density behind a trait's filter lies under that of the strongest of the widest bands,
 * in windows of the same rank. It is 0 for the band around 0 Hz, where links lie, and for traits
 * with no filter; a band within that one is measured against it. */
double qn_trait_depth_db(const qn_painter *painter, const qn_portrait *portrait, size_t index);

/* The wave must have at least `known` samples. */
void qn_paint(qn_painter *painter, const qn_wave *wave, qn_portrait *portrait);

#endif
