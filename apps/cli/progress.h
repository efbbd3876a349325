/* A progress line with an ETA on stderr: only on a terminal, and only once a run proves long. */
#ifndef APPS_CLI_PROGRESS_H
#define APPS_CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool on_terminal;
    bool shown;
    double started, next_draw; /* seconds */
    double log_seconds;        /* between whole lines away from a terminal, or 0 for none */
} progress;

progress progress_start(void);

/* Where stderr is not a terminal, prints whole lines this far apart. */
void progress_log_every(progress *line, double seconds);

/* Whether progress_show would draw now, for text that takes work to make. */
bool progress_is_due(const progress *line);

double progress_elapsed(const progress *line);

/* `fraction` is from 0 to 1, or negative if unknown. The text follows the percentage and the ETA.
 * It may be called often: it draws a few times a second. */
void progress_show(progress *line, double fraction, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same for `done` samples of `total`, which is UINT64_MAX if unknown. */
void progress_show_samples(progress *line, const char *activity, uint64_t done, uint64_t total);

/* Erases the line. Call it before printing anything else, and at the end. */
void progress_clear(progress *line);

#endif
