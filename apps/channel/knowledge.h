/* The further outputs of `qnoise channel`, which tell a receiver what the channel did. */
#ifndef APPS_CHANNEL_KNOWLEDGE_H
#define APPS_CHANNEL_KNOWLEDGE_H

#include "files/output.h"

#include <qnoise/channel.h>

extern const option knowledge_options[];

/* Start from zeros. A writer is NULL unless it was asked for. */
typedef struct {
    qnoise_writer *gains, *responses;
    uint64_t step;     /* samples from one response to the next */
    uint64_t next;     /* the position of the next response */
    qnoise_cf32 *taps; /* room for one */
} knowledge;

/* The functions that return an int have reported any failure, and give the exit status. */
int read_knowledge_options(arguments *given, knowledge *known);

/* `main` is the config of the signal's own output. */
int open_knowledge(const arguments *given, const qnoise_channel *channel,
                   const qnoise_writer_config *main, double sample_rate, knowledge *known);

/* For the last `count` outputs of the channel. */
qnoise_status write_knowledge(knowledge *known, qnoise_channel *channel, const float *gains,
                              size_t count);

qnoise_status commit_knowledge(knowledge *known);
void report_knowledge(const arguments *given, const qnoise_channel *channel,
                      const knowledge *known);
void close_knowledge(knowledge *known);

#endif
