/* From the options of `qnoise ber` to a sweep. */
#ifndef APPS_BER_OPTIONS_H
#define APPS_BER_OPTIONS_H

#include "cli/arguments.h"

#include <qnoise/ber.h>

extern const option *const ber_option_groups[];

typedef struct {
    qnoise_ber_sweep *sweep;
    qnoise_recording *recording;
    uint64_t threads; /* 0 for every core */
} requested_sweep;

/* Returns the exit status, having reported any failure. Release the request in either case. */
int read_sweep(arguments *given, requested_sweep *request);
void release_sweep(requested_sweep *request);

#endif
