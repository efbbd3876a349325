/* What a sweep says about OFDM, as its member `ofdm`. */
#ifndef QNOISE_OFDM_H
#define QNOISE_OFDM_H

#include <qnoise/status.h>

#define QNOISE_MIN_OFDM 16
#define QNOISE_MAX_OFDM 32768

typedef struct {
    uint64_t size;     /* of the transform; 0 (default) for a single carrier */
    uint64_t cp;       /* samples of cyclic prefix, up to the size */
    uint64_t carriers; /* in use, pilots included, either side of an empty one at 0; 0 for all */
    uint64_t pilots;   /* carriers from one pilot to the next; 0 if the channel is not estimated */
} qnoise_ofdm_config;

#endif
