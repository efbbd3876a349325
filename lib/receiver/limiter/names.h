#ifndef QN_RECEIVER_LIMITER_NAMES_H
#define QN_RECEIVER_LIMITER_NAMES_H

/* Indexed by qnoise_limiter, and ended by NULL. */
extern const char *const qn_limiter_names[];

#endif
