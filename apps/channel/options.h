/* From the options of `qnoise channel` to a channel's config, and back into a record. */
#ifndef APPS_CHANNEL_OPTIONS_H
#define APPS_CHANNEL_OPTIONS_H

#include "cli/table_options.h"
#include "files/output.h"

#include <qnoise/channel.h>

extern const option taps_file_options[];

/* The config, and what it points to. */
typedef struct {
    qnoise_channel_config config;
    qnoise_settings *settings;
    qnoise_cf64 *taps;
    qnoise_recording *recording;
} channel_parameters;

/* Reads and checks the options, and loads the taps and the noise file. Returns the exit status,
 * having reported any failure. Release the parameters in either case. */
int read_channel_options(arguments *given, channel_parameters *parameters);
void release_channel_parameters(channel_parameters *parameters);

void say_channel_warnings(const arguments *given, qnoise_channel *channel);

qnoise_status record_channel_options(const arguments *given, const qnoise_channel_config *config,
                                     qnoise_writer *writer);

#endif
