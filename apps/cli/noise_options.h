/* Options that several commands share. Put a group in the command's table and call its reader,
 * which leaves a value alone if its option is absent and sets given->failed if it is bad. */
#ifndef APPS_CLI_NOISE_OPTIONS_H
#define APPS_CLI_NOISE_OPTIONS_H

#include "cli/arguments.h"

#include <qnoise/snr.h>
#include <qnoise/source.h>

/* --kappa, --q and --nu, for read_shape(given, "", ...). */
extern const option shape_options[];

/* --iq, --rho and --burst. */
extern const option dependence_options[];
void read_dependence(arguments *given, qnoise_iq *iq, double *rho, uint64_t *burst);

/* --seed and --stream. */
extern const option seed_options[];
void read_seed_and_stream(arguments *given, uint64_t *seed, uint64_t *stream);

/* --snr-def. */
extern const option snr_def_options[];
void read_snr_def(arguments *given, qnoise_snr_def *definition);

/* --mult-kappa, --mult-q, --mult-nu, --mult-scale, --mult-mean, --mult-hold and --mult-real. */
extern const option mult_options[];
void read_mult(arguments *given, double *kappa, double *scale, double *mean, uint64_t *hold,
               bool *real_gain);

#endif
