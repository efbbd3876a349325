/* What a source, a channel and a sweep all say about their noise, as their member `noise`. */
#ifndef QNOISE_NOISE_H
#define QNOISE_NOISE_H

#include <qnoise/parameters.h>

typedef struct {
    char unused;
} qnoise_noise_config;

#endif
