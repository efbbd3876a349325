#ifndef QN_BASE_CLOCK_H
#define QN_BASE_CLOCK_H

/* CLOCK_MONOTONIC, which setting the date does not move. */
double qn_clock_seconds(void);

#endif
