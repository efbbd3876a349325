/* A model's memory while it is being fitted: one vector of numbers that may take any value. */
#ifndef QN_ESTIMATE_TWIN_SKETCH_H
#define QN_ESTIMATE_TWIN_SKETCH_H

#include "estimate/twin/moods.h"

enum {
    QN_SKETCH_TIMES = 9, /* 0, and then 2, 8, 32 and so on */
    QN_SKETCH_LAYERS = 2,
    QN_BACKGROUND_SLICES = 3, /* the events' slice comes after these */
    QN_SKETCH_SLICES = QN_BACKGROUND_SLICES + 1,
    QN_MOST_KNOTS = 18,
};

/* Where each number lies in the vector. */
enum {
    QN_AT_SHARES = 0, /* for each layer and time, ln of that part's variance */
    QN_AT_ONSET = QN_SKETCH_LAYERS * QN_SKETCH_TIMES, /* the events' score at which they show */
    QN_AT_SLOPE,                                      /* ln event_slope */
    QN_AT_FLOOR,                                      /* ln of the lowest slice's top level */
    QN_AT_RISE,                                       /* ln ln of the next top over that one */
    QN_AT_GAINS, /* for each slice and knot, ln of a gain in power at that frequency */
    QN_SKETCH_NUMBERS = QN_AT_GAINS + QN_SKETCH_SLICES * QN_MOST_KNOTS,
};

typedef struct {
    size_t width;
    size_t layer_count; /* 0 if the level is constant */
    size_t time_count;
    size_t slice_count;
    const qn_moods *moods;
    qn_mood slice_moods[QN_SKETCH_SLICES];
    double numbers[QN_SKETCH_NUMBERS];
} qn_sketch;

/* In samples. */
double qn_sketch_time(size_t index);

/* Whether that number means anything in this sketch. */
bool qn_sketch_uses(const qn_sketch *sketch, size_t at);

/* Brings each number into the range where it can matter. */
void qn_sketch_confine(qn_sketch *sketch);

/* time_count weights, whose squares add up to 1. */
void qn_sketch_weights(const qn_sketch *sketch, size_t layer, double *weights);

double qn_sketch_event_slope(const qn_sketch *sketch);
double qn_sketch_event_offset(const qn_sketch *sketch);

/* The level at which a slice of the background ends. */
double qn_sketch_slice_top(const qn_sketch *sketch, size_t slice);

/* Gains are linear between knots, which lie closer together near 0 Hz. */
typedef struct {
    size_t knots[2];
    double along; /* from the first to the second */
} qn_knot_place;

size_t qn_knot_count(size_t width);
qn_knot_place qn_knot_place_of(size_t width, double frequency);

/* moods->bins powers, whose mean is 1. */
void qn_sketch_spectrum(const qn_sketch *sketch, size_t slice, double *power);

#endif
